// The back end that is never slower than the CPU: it starts there at once, opens the GPU in the
// background, and sends each call to whichever has proved quicker for calls like it.
#pragma once

#include <future>
#include <memory>

#include "backend/backend.hpp"

namespace ifsfit {

/// Gives a checked GPU, or throws a DeviceError that says why there is none.
using GpuOpening = std::future<std::unique_ptr<Backend>>;

/// If the GPU fails later, the work goes on on the CPU.
std::unique_ptr<Backend> make_auto_backend(std::unique_ptr<Backend> cpu, GpuOpening gpu);

}  // namespace ifsfit
