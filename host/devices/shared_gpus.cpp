#include "devices/shared_gpus.hpp"

#include <unistd.h>

#include <atomic>
#include <map>
#include <mutex>

#include "cpu/host_backends.hpp"
#include "cuda_backend.hpp"
#include "devices/agreement.hpp"
#include "devices/threads.hpp"
#include "ifsfit/error.hpp"

namespace ifsfit {
namespace {

struct GpuRegistry {
  pid_t process = getpid();
  std::mutex open_mutex, checked_mutex;
  std::map<int, std::weak_ptr<Backend>> open;
  std::map<int, GpuOpening> checked;
};

/// It is never destroyed, since CUDA may be gone by then. A forked process gets a new one, because
/// it has none of the threads that were opening cards.
GpuRegistry& gpu_registry() {
  static std::atomic<GpuRegistry*> current = std::make_unique<GpuRegistry>().release();
  GpuRegistry* known = current;
  if (known->process == getpid()) return *known;
  auto fresh = std::make_unique<GpuRegistry>();
  return current.compare_exchange_strong(known, fresh.get()) ? *fresh.release() : *known;
}

struct OpeningsWaiter {
  OpeningsWaiter() = default;
  OpeningsWaiter(const OpeningsWaiter&) = delete;
  OpeningsWaiter& operator=(const OpeningsWaiter&) = delete;
  ~OpeningsWaiter() {
    GpuRegistry& registry = gpu_registry();
    std::unique_lock lock(registry.checked_mutex);
    const std::map<int, GpuOpening> openings = registry.checked;
    lock.unlock();
    for (const auto& entry : openings) entry.second.wait();
  }
};

}  // namespace

std::shared_ptr<Backend> share_gpu(int device) {
  GpuRegistry& registry = gpu_registry();
  const std::scoped_lock lock(registry.open_mutex);
  std::shared_ptr<Backend> gpu = registry.open[device].lock();
  if (!gpu) registry.open[device] = gpu = make_cuda_backend(device);
  return gpu;
}

std::shared_ptr<Backend> open_checked_gpu(int device) {
  std::shared_ptr<Backend> gpu = share_gpu(device);
  // One thread, so as not to hold up a search that has begun.
  if (const auto work =
          with_threads(1, [&] { return first_disagreement(*gpu, *make_cpu_backend()); }))
    throw DeviceError("the GPU disagrees with the CPU in " + *work);
  return gpu;
}

GpuOpening checked_gpu(int device) {
  GpuRegistry& registry = gpu_registry();
  const std::scoped_lock lock(registry.checked_mutex);
  GpuOpening& opening = registry.checked[device];
  if (!opening.valid())
    opening = std::async(std::launch::async, [device] { return open_checked_gpu(device); });
  return opening;
}

bool has_asked_for_checked_gpu(int device) {
  GpuRegistry& registry = gpu_registry();
  const std::scoped_lock lock(registry.checked_mutex);
  return registry.checked.contains(device);
}

void outlive_gpu_openings() { thread_local const OpeningsWaiter kWaiter; }

}  // namespace ifsfit
