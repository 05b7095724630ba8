#include "devices/auto_backend.hpp"

#include <bit>
#include <map>
#include <mutex>

#include "devices/routing_backend.hpp"
#include "ifsfit/error.hpp"
#include "ifsfit/stopwatch.hpp"

namespace ifsfit {
namespace {

/// No trip to a GPU and back is quicker, so a call that the CPU ends sooner never tries one.
constexpr double kQuickestGpuCall = 5e-5;
/// The first call of a kind also uploads its target and loads its kernel.
constexpr int kGpuTrials = 2;

/// The best rates seen for calls of one kind, with about so many items of about one size.
struct Pace {
  double cpu = 0, gpu = 0;
  int gpu_calls = 0;
};

class AutoBackend final : public RoutingBackend<AutoBackend> {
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
    return used_gpu_.empty() || !gpu_ ? 1 : gpu_->codes_to_fill();
  }

  std::string remark() const override {
    const std::scoped_lock lock(mutex_);
    look_for_gpu();
    if (open_gpu_) return "the work was too short to look for a GPU";
    if (opening_.valid()) return "the GPU was still starting";
    return gpu_ && used_gpu_.empty() ? "the CPU was quicker" : problem_;
  }

  template <class Call>
  std::invoke_result_t<Call, Backend&> route(const CallSize& size, const Call& call) {
    const std::size_t work = size.work();
    const CallClass own{size.kind, std::bit_width(size.items), std::bit_width(size.each)};
    const auto timed = [&](Backend& backend, double Pace::*rate) {
      const Stopwatch watch;
      auto result = call(backend);
      const double seconds = watch.seconds();
      const double achieved = static_cast<double>(work) / seconds;
      const std::scoped_lock lock(mutex_);
      patience_ -= seconds;
      paces_[own].*rate = std::max(paces_[own].*rate, achieved);
      if (rate == &Pace::gpu && used_gpu_.empty()) used_gpu_ = backend.hardware();
      return result;
    };
    if (const std::shared_ptr<Backend> gpu = gpu_for(own, work)) {
      try {
        return timed(*gpu, &Pace::gpu);
      } catch (const DeviceError& error) {
        const std::scoped_lock lock(mutex_);
        problem_ = error.what();
        gpu_.reset();
      }
    }
    return timed(*cpu_, &Pace::cpu);
  }

 private:
  using CallClass = std::tuple<std::string_view, std::size_t, std::size_t>;

  /// Null if the CPU is to take the call.
  std::shared_ptr<Backend> gpu_for(const CallClass& call, std::size_t work) {
    const std::scoped_lock lock(mutex_);
    look_for_gpu();
    Pace& pace = paces_[call];
    const bool is_worth_a_trip =
        pace.cpu > 0 && static_cast<double>(work) > kQuickestGpuCall * pace.cpu;
    if (!gpu_ || !is_worth_a_trip || (pace.gpu_calls >= kGpuTrials && pace.gpu <= pace.cpu))
      return nullptr;
    ++pace.gpu_calls;
    return gpu_;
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
  std::map<CallClass, Pace> paces_;
};

}  // namespace

std::unique_ptr<Backend> make_auto_backend(std::unique_ptr<Backend> cpu,
                                           std::function<GpuOpening()> open_gpu, double patience) {
  return std::make_unique<AutoBackend>(std::move(cpu), std::move(open_gpu), patience);
}

}  // namespace ifsfit
