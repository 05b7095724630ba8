// The library's callers have no command line to check their numbers for them.
#pragma once

#include <fmt/core.h>

#include "ifsfit/text.hpp"

namespace ifsfit {

inline constexpr double kLeastDecodingScale = 0.01;
inline constexpr double kMostDecodingScale = 64;
inline constexpr int kMostDecodingIterations = 100;

inline void require_within(const char* name, double value, double least, double most) {
  require(value >= least && value <= most,
          fmt::format("{} must lie from {} to {}, not {}", name, least, most, value));
}

inline void check_decoding(double scale, int iterations) {
  require_within("the scale", scale, kLeastDecodingScale, kMostDecodingScale);
  require_within("the iterations", iterations, 0, kMostDecodingIterations);
}

}  // namespace ifsfit
