#include "devices/factory.hpp"

#include <list>
#include <mutex>

#include "cpu/host_backends.hpp"
#include "cuda_backend.hpp"
#include "devices/agreement.hpp"
#include "devices/auto_backend.hpp"
#include "devices/threads.hpp"
#include "ifsfit/error.hpp"

namespace ifsfit {

namespace {

/// A back end may end before its GPU has started. It must not wait for that, but the process must.
GpuOpening open_in_background(int device) {
  static std::mutex mutex;
  static std::list<std::future<void>> threads;
  std::packaged_task<std::unique_ptr<Backend>()> task(
      [device] { return open_checked_gpu(device); });
  GpuOpening opening = task.get_future();
  const std::scoped_lock lock(mutex);
  threads.remove_if([](const auto& thread) {
    return thread.wait_for(std::chrono::seconds(0)) == std::future_status::ready;
  });
  threads.push_back(std::async(std::launch::async,
                               [own = std::move(task)]() mutable { std::exchange(own, {})(); }));
  return opening;
}

}  // namespace

std::unique_ptr<Backend> open_checked_gpu(int device) {
  std::unique_ptr<Backend> gpu = make_cuda_backend(device);
  // One thread, so as not to hold up a search that has begun.
  if (const auto work =
          with_threads(1, [&] { return first_disagreement(*gpu, *make_cpu_backend()); }))
    throw DeviceError("the GPU disagrees with the CPU in " + *work);
  return gpu;
}

std::unique_ptr<Backend> open_backend(const ComputeOptions& options) {
  if (options.backend == BackendKind::kReference) return make_reference_backend();
  if (options.backend == BackendKind::kCpu) return make_cpu_backend();
  if (options.backend == BackendKind::kCuda) return make_cuda_backend(options.device);
  return make_auto_backend(make_cpu_backend(), open_in_background(options.device));
}

int count_gpus() {
  try {
    return count_cuda_devices();
  } catch (const DeviceError&) {
    return 0;
  }
}

std::vector<ComputeOptions> all_backend_choices() {
  std::vector<ComputeOptions> choices{{BackendKind::kReference}, {BackendKind::kCpu}};
  for (int device = 0; device < std::max(count_gpus(), 1); ++device) {
    choices.push_back({BackendKind::kCuda, device});
  }
  return choices;
}

}  // namespace ifsfit
