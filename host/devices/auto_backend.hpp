// The back end that starts on the CPU at once, asks for the GPU when there is enough work, and then
// sends it every call that is worth the trip. It goes by a call's known work, and times nothing.
#pragma once

#include <algorithm>
#include <functional>

#include "devices/shared_gpus.hpp"

namespace ifsfit {

/// Opening and checking a card takes about so long, so shorter work cannot gain from it.
inline constexpr double kSecondsBeforeGpu = 0.5;
/// A few trips to a card and back. A call that the CPU ends sooner stays there.
inline constexpr double kLeastSecondsForGpu = 2e-4;
/// A call that would take the CPU so long waits for a card that is still starting.
inline constexpr double kSecondsWorthWaiting = 2 * kSecondsBeforeGpu;

inline double seconds_on_cpu(const CallSize& size, std::size_t threads) {
  return size.work / static_cast<double>(std::clamp<std::size_t>(size.items, 1, threads));
}

/// `open_gpu` is called once the calls, the present one included, come to `patience` seconds. If
/// the GPU fails later, the work goes on on the CPU.
std::unique_ptr<Backend> make_auto_backend(std::unique_ptr<Backend> cpu,
                                           std::function<GpuOpening()> open_gpu, double patience);

}  // namespace ifsfit
