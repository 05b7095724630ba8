// A Gaussian blur in whole numbers, which is applied across and then down.
#pragma once

#include <array>
#include <cstdint>

namespace ifsfit::detail {

inline constexpr int kMostBlurReach = 12;
/// A blur's weights sum to this.
inline constexpr int kBlurWeight = 256;

struct Blur {
  int reach = 0;                                                       ///< In cells; 0 for no blur.
  std::array<std::uint32_t, kMostBlurReach + 1> weights{kBlurWeight};  ///< By distance.
};

}  // namespace ifsfit::detail
