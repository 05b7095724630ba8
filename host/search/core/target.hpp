// The picture, prepared for the search.
#pragma once

#include <vector>

#include "model/code.hpp"
#include "picture/colors.hpp"
#include "search/core/level.hpp"

namespace ifsfit {

struct Target {
  /// The user's plane has y up, and the ink's box starts at (0, 0) with a longer side of 1.
  View view;
  Affine to_user_plane;
  Color background;
  std::vector<Color> colors;  ///< Of the clusters.

  Level sharp;                ///< The picture's own pixels, or whole blocks of them if it is large.
  std::vector<Level> levels;  ///< From coarse to the finest level that the ink fills.
  Box window;                 ///< The ink and a margin.
  std::optional<Box>
      known;     ///< If the picture is cut: what it shows, reaching far where it is not.
  Affine frame;  ///< The ink's moments; see moment_frame.
  std::vector<Point> samples;  ///< Shuffled points of the finest level, most of them on edges.
  std::vector<Point> tips;     ///< The farthest of them in each of many directions.
  std::vector<Dot> probes;     ///< Some of the samples, in the order of the cells.
  double probes_per_cell = 0;
  bool has_sparse_dots = false;  ///< Too few points were drawn to fill the sharp level.
  bool is_vague = false;  ///< Sparse dots or fat markers leave even the finest level in doubt.
  double pen_pixels = 0;  ///< The radius of those markers.
  bool has_smooth_outline = false;  ///< It grows no longer when it is looked at more closely.
  bool has_body = false;            ///< Most of the ink lies away from its edges.
  /// Lines or flat pieces with clean edges, and much outline for their size: what a few rounds of
  /// the maps make of a shape.
  bool may_be_stage = false;

  const Level& coarse() const { return levels.front(); }
  const Level& middle() const { return levels[levels.size() / 2]; }
  const Level& fine() const { return levels.back(); }
  int clusters() const { return static_cast<int>(colors.size()); }

  /// A silhouette.
  bool is_smooth() const { return has_body && has_smooth_outline; }
  /// Dots so evenly spread that they fill their box once they are pooled.
  bool is_blot() const;

  Affine to_pixels() const { return plane_to_pixels(view) * to_user_plane; }

  double ink_pixels() const {
    return sharp.canvas->ink_cells * std::pow(to_pixels().a / sharp.cells_per_unit, 2);
  }

  /// A level of the ink with this many cells to its longer side, or the finest there is.
  Level level_with(double cells) const;

  /// With the likeliest maps first.
  Model to_model(const Model& in_plane) const;
  Model to_model(const Code& code) const { return to_model(Model{.maps = code}); }

  /// The model was made for a picture of this size, and its view puts it on the ink.
  bool is_in_place(const Model& model) const;
  /// By its view if it is in place; otherwise its attractor is stretched over the ink.
  Model placed(const Model& model) const;
  Code from_model(const Model& model) const { return placed(model).maps; }
};

Target make_target(const ColorClusters& clusters, Color background, const CutSides& cut = {});

/// The whole picture, as the published methods see it: `cells` along its longer side, or its own
/// pixels for 0.
Level whole_picture_level(const Target& target, const Mask& labels, int cells);

}  // namespace ifsfit
