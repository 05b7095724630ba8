// Effort that is counted and not timed, so that it is the same on every machine and back end.
#pragma once

#include <cstddef>

namespace ifsfit {

/// One unit keeps a core busy for half a second to a second.
using Work = double;

inline constexpr Work kNanosecond = 1e-9;

/// About what a trip to a card and back costs.
inline constexpr Work kTripWork = 60'000 * kNanosecond;

/// For the host's own passes over a picture.
inline Work pixel_work(std::size_t pixels, int passes) {
  return kNanosecond * 2 * passes * static_cast<double>(pixels);
}

}  // namespace ifsfit
