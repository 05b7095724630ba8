// Correlation with one shift in each byte of a vector. Part of vector_routines.cpp.

constexpr hn::FixedTag<std::int8_t, kTileColumns> kTileBytes;
constexpr hn::FixedTag<std::int16_t, kTileColumns / 2> kTileShorts;
using TileSums = hn::Vec<decltype(kTileShorts)>;

/// For each row of a tile, the sums of its even columns and then those of its odd ones.
HWY_INLINE void sum_tile(const std::int8_t* first, std::ptrdiff_t stride,
                         std::span<const int> cells,
                         std::array<TileSums, std::size_t{2} * kTileRows>& sums) {
  sums.fill(hn::Zero(kTileShorts));
  for (std::size_t group = 0; group < cells.size(); group += kPointsPerSum) {
    std::array<hn::Vec<decltype(kTileBytes)>, kTileRows> bytes;
    bytes.fill(hn::Zero(kTileBytes));
    HWY_UNROLL(8)
    for (int point = 0; point < kPointsPerSum; ++point) {
      const std::int8_t* own = first + cells[group + point];
      HWY_UNROLL(4)
      for (int row = 0; row < kTileRows; ++row)
        bytes[row] += hn::LoadU(kTileBytes, own + row * stride);
    }
    HWY_UNROLL(4)
    for (std::size_t row = 0; row < kTileRows; ++row) {
      const TileSums pairs = hn::BitCast(kTileShorts, bytes[row]);
      sums[2 * row] += hn::ShiftRight<8>(hn::ShiftLeft<8>(pairs));
      sums[2 * row + 1] += hn::ShiftRight<8>(pairs);
    }
  }
}

Peak correlate(const CorrelationField& field, const ShiftSearch& search) {
  std::array<int, kMostCorrelatedPoints> cells;
  for (std::size_t point = 0; point < field.points.size(); ++point)
    cells[point] = first_cell(field.grid, search, field.points[point]);
  Peak best;
  std::array<TileSums, std::size_t{2} * kTileRows> sums;
  HWY_ALIGN std::array<std::int16_t, kTileColumns / 2> lanes;
  for (int top = 0; top < search.rows; top += kTileRows) {
    for (int left = 0; left < search.columns; left += kTileColumns) {
      sum_tile(&field.details[top * field.grid.stride + left], field.grid.stride,
               std::span(cells).first(field.points.size()), sums);
      for (int part = 0; part < 2 * std::min(kTileRows, search.rows - top); ++part) {
        if (hn::AllTrue(kTileShorts,
                        sums[part] < hn::Set(kTileShorts, static_cast<std::int16_t>(best.sum()))))
          continue;
        hn::Store(sums[part], kTileShorts, lanes.data());
        for (int column = left + part % 2; column < std::min(left + kTileColumns, search.columns);
             column += 2)
          best.key =
              std::max(best.key, peak_key(lanes[(column - left) / 2], column, top + part / 2));
      }
    }
  }
  return best;
}
