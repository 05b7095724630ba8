// The back end that starts on the CPU at once, asks for the GPU when there is enough work, and then
// sends it every call that is worth the trip. It goes by a call's known work, and times nothing.
#pragma once

#include <functional>

#include "devices/shared_gpus.hpp"

namespace ifsfit {

/// Opening and checking a card takes about so long, so shorter work cannot gain from it.
inline constexpr double kSecondsBeforeGpu = 0.5;

/// `open_gpu` is called once the calls, the present one included, come to `patience` seconds. If
/// the GPU fails later, the work goes on on the CPU.
std::unique_ptr<Backend> make_auto_backend(std::unique_ptr<Backend> cpu,
                                           std::function<GpuOpening()> open_gpu, double patience);

}  // namespace ifsfit
