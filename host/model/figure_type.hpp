// All that differs between a figure of affine copies and one of another type, such as a Julia set.
// The public functions that take any model go through here, so no type knows of another.
#pragma once

#include "ifsfit/output_folder.hpp"
#include "ifsfit/record.hpp"
#include "ifsfit/render.hpp"

namespace ifsfit {

/// A found model against the one that drew the picture.
struct Recovery {
  bool is_recovered = false;
  double map_error = 0;  ///< In pixels.
};

struct FigureType {
  /// As summary_text, code_table and closeness_text.
  std::string (*summary)(const Model&);
  std::string (*table)(const Model&);
  std::string (*closeness)(const FitResult&);

  /// As render, with_background and compare.
  Picture (*draw)(Backend&, const Model&, const RenderOptions&);
  Model (*with_background)(Model, Color);
  Measures (*compare)(const Figure&, const Model&);
  /// At the size of this figure, and in its manner.
  Figure (*drawn_like)(const Figure&, const Model&);

  /// Both models are of this type, and their views have the same size.
  Recovery (*recovery)(const Model& found, const Model& truth);

  /// As format_latex, format_script and export_model.
  std::string (*latex)(const Model&);
  std::string (*script)(const Model&);
  std::vector<std::string> (*export_to)(const Model&, const std::filesystem::path&,
                                        std::optional<int> depth);

  /// The files in which a fit saves its model. `warn` is told of each that is left out, and why.
  FolderFiles (*model_files)(const FitResult&, const Warn& warn);
  /// report.html, with links to those.
  std::string (*page)(const FitRecord&, const FolderFiles&);
};

const FigureType& type_of(const Model& model);

}  // namespace ifsfit
