// The back end that is never slower than the CPU: it starts there at once, asks for the GPU once
// the work has lasted long enough, and sends each call to whichever has proved quicker for calls
// like it.
#pragma once

#include <functional>

#include "devices/shared_gpus.hpp"

namespace ifsfit {

/// Opening and checking a card takes about so long, so shorter work cannot gain from it.
inline constexpr double kSecondsBeforeGpu = 0.5;

/// `open_gpu` is called once the CPU has spent `patience` seconds on calls. If the GPU fails later,
/// the work goes on on the CPU.
std::unique_ptr<Backend> make_auto_backend(std::unique_ptr<Backend> cpu,
                                           std::function<GpuOpening()> open_gpu, double patience);

}  // namespace ifsfit
