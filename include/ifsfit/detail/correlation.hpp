// The shift at which a copy of some points meets the most detail, as every back end must compute
// it. All sums are of whole numbers.
#pragma once

#include <algorithm>

#include "ifsfit/detail/affine.hpp"
#include "ifsfit/detail/chaos_game.hpp"

namespace ifsfit::detail {

/// Eight details add up within a byte, and those of all points within 16 bits.
inline constexpr int kMostDetail = 15;
inline constexpr int kPointsPerSum = 8;
inline constexpr int kMostCorrelatedPoints = 2048;
/// Shifts are tried in tiles of so many, so the grid must have room for whole tiles.
inline constexpr int kTileColumns = 32;
inline constexpr int kTileRows = 4;
inline constexpr int kMostShifts = 256;  ///< Each way.

struct ShiftSearch {
  FieldMap map;  ///< To cells, at the first shift.
  std::int32_t columns, rows;
};

/// The greatest wins, and of equal sums that is the first shift.
struct Peak {
  std::uint32_t key = 0;

  int sum() const { return static_cast<int>(key >> 16) + INT16_MIN; }
  int column() const { return static_cast<int>(~key & (kMostShifts - 1)); }
  int row() const { return static_cast<int>(~key >> 8 & (kMostShifts - 1)); }
};

IFSFIT_SHARED std::uint32_t peak_key(int sum, int column, int row) {
  return static_cast<std::uint32_t>(sum - INT16_MIN) << 16 |
         (UINT16_MAX - row * kMostShifts - column);
}

/// A point's cell at the first shift. One beyond the grid is moved so that all its tiles lie
/// within.
IFSFIT_SHARED int first_cell(const Grid& grid, const ShiftSearch& search, FieldPoint point) {
  advance(search.map, point.x, point.y);
  const int columns = divide_up(search.columns, int{kTileColumns}) * kTileColumns;
  const int rows = divide_up(search.rows, int{kTileRows}) * kTileRows;
  return nearest_line(point.y, grid.height - rows + 1) * grid.stride +
         nearest_line(point.x, grid.stride - columns + 1);
}

/// The best of one column of a tile.
IFSFIT_SHARED std::uint32_t column_peak(const std::int8_t* details, int stride, const int* cells,
                                        int count, const ShiftSearch& search, int column, int top) {
  const std::int8_t* first = details + top * stride + column;
  std::array<int, kTileRows> sums{};
  for (int point = 0; point < count; ++point) {
    for (int row = 0; row < kTileRows; ++row) sums[row] += first[cells[point] + row * stride];
  }
  std::uint32_t best = 0;
  for (int row = 0; row < kTileRows; ++row) {
    if (top + row < search.rows) best = std::max(best, peak_key(sums[row], column, top + row));
  }
  return best;
}

}  // namespace ifsfit::detail
