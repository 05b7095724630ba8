// A code as people think of it: scales, turns, mirrors and fixed points, and its dimension.
#pragma once

#include <optional>
#include <string>

#include "ifsfit/model.hpp"
#include "ifsfit/point.hpp"

namespace ifsfit {

/// A map stretches the plane along two perpendicular axes, mirrors it in the x axis if at all,
/// and turns it, all about its fixed point.
struct MapShape {
  double larger_scale = 0, smaller_scale = 0;  ///< Equal for a similarity.
  double degrees = 0;                          ///< Anticlockwise, from -180 to 180.
  bool mirrored = false;
  std::optional<Point> fixed_point;  ///< A glide has none.
};

MapShape shape_of(const Affine& map);

struct Dimension {
  double value = 0;
  /// Moran's similarity dimension if every map is a similarity, else Falconer's affinity dimension.
  bool of_similarities = false;
  /// The copies overlap, so the attractor's own dimension may be lower.
  bool is_upper_bound = false;
};

Dimension dimension_of(const Model& model);

/// Such as "Similarity dimension 1.585."
std::string dimension_text(const Dimension& dimension);

/// A line for each map.
std::string shape_table(const Model& model);

}  // namespace ifsfit
