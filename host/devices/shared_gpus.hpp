// A process opens each GPU once, however many engines and workers use it.
#pragma once

#include <future>
#include <memory>

#include "backend/backend.hpp"

namespace ifsfit {

/// Gives a checked GPU, or throws a DeviceError that says why there is none.
using GpuOpening = std::shared_future<std::shared_ptr<Backend>>;

/// It stays open for as long as anyone holds it. Throws a DeviceError that says why it cannot be.
std::shared_ptr<Backend> share_gpu(int device);

/// The GPU, once it has agreed with the CPU on a small batch of every kind of work.
std::shared_ptr<Backend> open_checked_gpu(int device);

/// The first call begins that on another thread. The GPU then stays open until the process ends.
GpuOpening checked_gpu(int device);
bool has_asked_for_checked_gpu(int device);

/// CUDA must not be called while it unloads. This makes the calling thread wait, as it ends, for
/// any GPU that is still opening. The main thread does so before any handler that exit() runs.
void outlive_gpu_openings();

}  // namespace ifsfit
