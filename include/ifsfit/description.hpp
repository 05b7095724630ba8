// A code as people think of it: scales, turns, mirrors and fixed points, and its dimension.
#pragma once

#include <map>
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
  /// For a tree, the trunk's own: 1 for lines and 2 for polygons. The tree has the greater of the
  /// two.
  int of_trunk = 0;
};

/// Under a rule, of what the rule leaves of the attractor. For a tree, of the tips that it would
/// have if it were fully grown.
Dimension dimension_of(const Model& model);

/// Such as "5 maps of ratio 1/2; never the same map twice", or "2 branches on a square, 7 levels
/// deep".
std::string summary_text(const Model& model);

/// The rule as a table, the placements, and the trunk's parts and pen. It is empty for a plain
/// code.
std::string parts_text(const Model& model);

/// "attractor", "stage", "tree", "rule", "filling", "island" and "julia".
const std::map<std::string, Kind>& kind_names();
std::string name_of(Kind kind);

/// Such as "Similarity dimension 1.585."
std::string dimension_text(const Dimension& dimension);

/// That of the whole figure, in plain words: such as "1.585", "about 1.83" or "at most 1.9".
std::string dimension_words(const Dimension& dimension);

/// A line for each map.
std::string shape_table(const Model& model);

}  // namespace ifsfit
