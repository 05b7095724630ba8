// The target of a descent.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "backend/results.hpp"
#include "ifsfit/detail/descent.hpp"

namespace ifsfit {

/// A density on a grid, and the points that a collage copies.
struct DensityField {
  detail::DensityGrid grid;
  std::vector<float> roots, weights;
  std::vector<detail::WeightedPoint> sources;

  std::size_t bytes() const { return bytes_in(roots, weights, sources); }
};
using DensityFieldPtr = std::shared_ptr<const DensityField>;

/// Spreads the points over the grid as a descent spreads a model's, and blurs them by one pass with
/// this `blur_side`. The sources are the cells' centres of mass. All but the padding is known.
DensityField pooled_field(const detail::DensityGrid& grid,
                          std::span<const detail::WeightedPoint> points, float blur_side);

}  // namespace ifsfit
