// How far a painting is from the ink when both are blurred, as every back end must compute it. All
// of it is in integers, so the order of the sums does not matter.
#pragma once

#include "ifsfit/detail/blur.hpp"
#include "ifsfit/detail/painting.hpp"

namespace ifsfit::detail {

/// A blurred coverage keeps four more bits than the painted one had.
inline constexpr int kBlurredShift = 12;
inline constexpr int kFullBlurredCoverage =
    kFullCoverage * kBlurWeight * kBlurWeight >> kBlurredShift;

/// A blurred coverage at one cell, and how much more of it the cell after has than the one before.
struct CoverageSample {
  std::int16_t value, across, down;
};

/// The weighted sum about a cell, which is number `place` in a line of `length`. Beyond that line's
/// ends, all is blank.
template <class Cell>
IFSFIT_SHARED std::uint32_t blurred_sum(const Blur& blur, const Cell* cell, int apart, int place,
                                        int length) {
  std::uint32_t sum = 0;
  const int last = std::min(blur.reach, length - 1 - place);
  for (int offset = -std::min(blur.reach, place); offset <= last; ++offset)
    sum += cell[offset * apart] * blur.weights[offset < 0 ? -offset : offset];
  return sum;
}

/// The cell must not lie on the border.
IFSFIT_SHARED CoverageSample coverage_sample(const std::uint16_t* cell, int width) {
  return {static_cast<std::int16_t>(cell[0]), static_cast<std::int16_t>(cell[1] - cell[-1]),
          static_cast<std::int16_t>(cell[width] - cell[-width])};
}

}  // namespace ifsfit::detail
