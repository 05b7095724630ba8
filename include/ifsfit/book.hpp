// A code as a book would print it: in its own simplest coordinates, with fractions, roots and
// degrees.
#pragma once

#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ifsfit/model.hpp"

namespace ifsfit {

/// The standard errors of one map's a, b, c, d, e and f.
struct Uncertainty {
  std::array<double, 6> errors{};
  bool is_vague = false;  ///< The picture fixes some of the map's copy to no better than a pixel.
};

/// How closely a picture fixes the numbers of its model.
struct StandardErrors {
  std::vector<Uncertainty> maps;
  std::vector<Point> corners;  ///< Of the trunk, through all its parts.
  /// The first has none: it only says in which plane the maps are written.
  std::vector<Uncertainty> placements;
};

struct BookForm {
  Model model;             ///< In its own coordinates.
  Affine to_plane;         ///< From those to the given model's.
  bool is_closed = false;  ///< Every number of the maps has a closed form.
  std::string text;
};

/// It finds the closed forms that the numbers have to six digits, and changes none that have not.
/// Those are rounded in the text, to the digits that are known if `errors` tells.
BookForm book_form(const Model& model, std::span<const Uncertainty> errors = {});

/// The maps as equations in their own coordinates, with their ratios, angles and probabilities.
std::string format_latex(const Model& model);

/// A script that draws the figure, and needs only Python's own library.
std::string format_script(const Model& model);

inline constexpr std::size_t kMaxSvgBytes = 20'000'000;

/// The figure to a depth. Without one, a model with a trunk has its own, and all ends at pieces of
/// about a pixel. It throws if the text would be longer than kMaxSvgBytes.
std::string format_svg(const Model& model, std::optional<int> depth = std::nullopt);

/// As save_model, but it also writes those three, as .tex, .py and .svg. Returns what the file
/// cannot hold.
std::vector<std::string> export_model(const Model& model, const std::filesystem::path& path,
                                      std::optional<int> depth = std::nullopt);

}  // namespace ifsfit
