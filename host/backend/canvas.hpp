// The target at one resolution, in the forms that kernels read.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "backend/results.hpp"
#include "ifsfit/detail/registration.hpp"

namespace ifsfit {

using detail::Grid;

Grid make_grid(int width, int height);

struct Canvas {
  /// `cell_labels` has a value for each of the grid's cells; the frame must be empty.
  Canvas(const Grid& cell_grid, std::vector<std::uint8_t> cell_labels, int cluster_count);

  /// Makes all beyond the box unknown: what is drawn there is neither right nor wrong.
  void know_only(const detail::CellBox& box);

  std::size_t bytes() const { return bytes_in(labels, ink, near_ink, nearest); }
  detail::TargetBits bits() const {
    return {grid, ink.data(), near_ink.data(), unknown.empty() ? nullptr : unknown.data()};
  }
  detail::NearestField field() const {
    return {grid, origin_column, origin_row, cells_per_unit, nearest.data(), known_low, known_high};
  }

  Grid grid;
  std::vector<std::uint8_t> labels;  ///< 0 off the ink, else 1 + the colour cluster.
  int clusters;
  std::vector<std::uint32_t> ink, near_ink;
  int ink_cells = 0;
  std::vector<std::uint32_t> unknown;  ///< Empty unless the picture is cut.
  detail::CellBox known;

  // For registration only; see detail::NearestField.
  std::vector<std::int32_t> nearest;
  int origin_column = 0, origin_row = 0;
  float cells_per_unit = 0;
  detail::FieldPoint known_low{-detail::kFar, -detail::kFar},
      known_high{detail::kFar, detail::kFar};
};

/// Shared, so that a back end can keep its own copy for as long as the canvas lives.
using CanvasPtr = std::shared_ptr<const Canvas>;

/// An entry of Canvas::nearest.
inline std::int32_t pack(detail::FieldPoint point) {
  const auto half = [](float value) {
    return static_cast<std::uint32_t>(detail::bits_of(value + detail::kRounder)) & 0xFFFF;
  };
  return static_cast<std::int32_t>(half(point.y) << 16 | half(point.x));
}

inline void set_bit(std::vector<std::uint32_t>& bits, int cell) {
  bits[static_cast<unsigned>(cell) / detail::kWordBits] |=
      1U << (static_cast<unsigned>(cell) % detail::kWordBits);
}

inline bool test_bit(const std::vector<std::uint32_t>& bits, int cell) {
  return (bits[static_cast<unsigned>(cell) / detail::kWordBits] >>
              (static_cast<unsigned>(cell) % detail::kWordBits) &
          1) != 0;
}

std::vector<std::uint32_t> dilated(const Grid& grid, const std::vector<std::uint32_t>& bits);

}  // namespace ifsfit
