#include "devices/auto_backend.hpp"

#include <tbb/task_arena.h>

#include <mutex>
#include <utility>

#include "ifsfit/error.hpp"

namespace ifsfit {
namespace {

class AutoBackend final : public Backend {
 public:
  AutoBackend(std::unique_ptr<Backend> cpu, std::function<GpuOpening()> open_gpu, double patience)
      : cpu_(std::move(cpu)), open_gpu_(std::move(open_gpu)), patience_(patience) {}

  std::string name() const override {
    const std::scoped_lock lock(mutex_);
    return used_gpu_.empty() ? cpu_->name() : "cuda";
  }

  std::string hardware() const override {
    const std::scoped_lock lock(mutex_);
    return used_gpu_.empty() ? cpu_->hardware() : used_gpu_ + " with " + cpu_->hardware();
  }

  std::size_t codes_to_fill() const override {
    const std::scoped_lock lock(mutex_);
    return gpu_ ? gpu_->codes_to_fill() : 1;
  }

  std::string remark() const override {
    const std::scoped_lock lock(mutex_);
    look_for_gpu();
    if (open_gpu_) return "the work was too short to look for a GPU";
    if (opening_.valid()) return "the GPU was still starting";
    return gpu_ && used_gpu_.empty() ? "no call was large enough to gain from the GPU" : problem_;
  }

  void serve(const AnyOrder& order) override {
    const double seconds = seconds_on_cpu(size_of(order), tbb::this_task_arena::max_concurrency());
    if (const std::shared_ptr<Backend> gpu = gpu_for(seconds)) {
      try {
        gpu->serve(order);
        const std::scoped_lock lock(mutex_);
        if (used_gpu_.empty()) used_gpu_ = gpu->hardware();
        return;
      } catch (const DeviceError& error) {
        const std::scoped_lock lock(mutex_);
        problem_ = error.what();
        gpu_.reset();
      }
    }
    cpu_->serve(order);
  }

 private:
  /// Null if the CPU is to take a call that would last so long there.
  std::shared_ptr<Backend> gpu_for(double seconds) {
    std::unique_lock lock(mutex_);
    patience_ -= seconds;
    look_for_gpu();
    if (seconds > kSecondsWorthWaiting && opening_.valid()) {
      const GpuOpening awaited = opening_;
      lock.unlock();
      awaited.wait();
      lock.lock();
      look_for_gpu();
    }
    return seconds > kLeastSecondsForGpu ? gpu_ : nullptr;
  }

  void look_for_gpu() const {
    if (open_gpu_ && patience_ <= 0) opening_ = std::exchange(open_gpu_, nullptr)();
    if (!opening_.valid() ||
        opening_.wait_for(std::chrono::seconds(0)) != std::future_status::ready)
      return;
    try {
      gpu_ = std::exchange(opening_, {}).get();
    } catch (const DeviceError& error) {
      problem_ = error.what();
    }
  }

  std::unique_ptr<Backend> cpu_;
  mutable std::mutex mutex_;  ///< Guards all that follows.
  mutable std::function<GpuOpening()> open_gpu_;
  double patience_;
  mutable GpuOpening opening_;
  mutable std::shared_ptr<Backend> gpu_;
  mutable std::string problem_;
  std::string used_gpu_;
};

}  // namespace

std::unique_ptr<Backend> make_auto_backend(std::unique_ptr<Backend> cpu,
                                           std::function<GpuOpening()> open_gpu, double patience) {
  return std::make_unique<AutoBackend>(std::move(cpu), std::move(open_gpu), patience);
}

}  // namespace ifsfit
