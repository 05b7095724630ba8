// The ink at one resolution. The search's plane has its origin in the middle of the ink, its unit
// is the ink's longer side, and y points down as in the picture.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "backend/canvas.hpp"
#include "model/geometry.hpp"

namespace ifsfit {

/// The ink of one cell.
struct Dot {
  Point place;  ///< Its centre of mass.
  int cell = 0;
  std::uint8_t label = 0;
  bool on_edge = false;
};

struct Level {
  double cells_per_unit = 0;
  Affine to_cells;
  CanvasPtr canvas;
  std::vector<Dot> dots;  ///< In the order of the cells.
  int edge_cells = 0;
  int isolated_cells = 0;
  std::int64_t points = 0;  ///< Enough to draw an attractor like this ink.

  /// So many that too few points must have been drawn.
  bool has_lone_cells() const;
};

/// Pools `dots` into cells; a cell is ink if any dot falls in it. The grid shows `window`, inside
/// a frame, and `anchor` is the centre of a cell. Cells beyond `known` are unknown, not empty.
Level make_level(std::span<const Dot> dots, double cells_per_unit, const Box& window, Point anchor,
                 int clusters, const std::optional<Box>& known = std::nullopt);

/// Readies a level for registration. Its anchor must be the origin.
void add_nearest_ink(Level& level);

}  // namespace ifsfit
