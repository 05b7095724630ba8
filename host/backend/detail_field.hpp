// A picture in bands of detail, and a drawing to hold against it; see detail/appraisal.hpp.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "backend/batches.hpp"
#include "backend/scene.hpp"
#include "ifsfit/detail/appraisal.hpp"

namespace ifsfit {

/// Like a canvas, it stays on a device for as long as it lives.
struct DetailField {
  /// `shades` holds the channels of each cell in turn, on a scale of about 255.
  DetailField(const detail::Pyramid& layout, std::vector<float> shades);

  detail::Pyramid shape;
  std::vector<float> values;    ///< The shades, and then each halving of them.
  std::vector<float> energies;  ///< For each patch, the sum of its details' squares.

  std::size_t bytes() const { return bytes_in(values); }
};
using DetailFieldPtr = std::shared_ptr<const DetailField>;

/// What is drawn: the chaos games of some codes, whose maps lead to cells, or else one painting.
struct Sketch {
  CodeBatch games;
  Walk walk;            ///< Of at most detail::kMostCount points.
  PaintScene painting;  ///< Of the field's size.
  /// For each map, the same in every game; or for each limb, as detail::painted_cell takes them.
  std::vector<std::uint8_t> tints;
  detail::Look look;

  std::size_t drawings() const { return std::max<std::size_t>(games.size(), 1); }
};

/// With this deviation, in cells.
detail::Blur gaussian_blur(double deviation);

/// Compares the bands of `drawing`, whose first is given, with those of `picture`.
std::vector<detail::PatchSums> compare_bands(const detail::Pyramid& shape, const float* picture,
                                             float* drawing);

}  // namespace ifsfit
