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

/// The best rates seen for calls of one kind and of about one size.
struct Pace {
  double cpu = 0, gpu = 0;
  int gpu_calls = 0;
};

class AutoBackend final : public RoutingBackend<AutoBackend> {
 public:
  AutoBackend(std::unique_ptr<Backend> cpu, GpuOpening gpu)
      : cpu_(std::move(cpu)), opening_(std::move(gpu)) {}

  std::string name() const override {
    const std::scoped_lock lock(mutex_);
    return used_gpu_.empty() ? cpu_->name() : "cuda";
  }

  std::string hardware() const override {
    const std::scoped_lock lock(mutex_);
    return used_gpu_.empty() ? cpu_->hardware() : used_gpu_ + " with " + cpu_->hardware();
  }

  std::string remark() const override {
    const std::scoped_lock lock(mutex_);
    look_for_gpu();
    if (opening_.valid()) return "the GPU was still starting";
    return gpu_ && used_gpu_.empty() ? "the CPU was quicker" : problem_;
  }

  template <class Call>
  std::invoke_result_t<Call, Backend&> route(std::string_view kind, std::size_t work,
                                             const Call& call) {
    const CallClass own{kind, std::bit_width(work)};
    const auto timed = [&](Backend& backend, double Pace::*rate) {
      const Stopwatch watch;
      auto result = call(backend);
      const double achieved = static_cast<double>(work) / watch.seconds();
      const std::scoped_lock lock(mutex_);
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
  using CallClass = std::pair<std::string_view, std::size_t>;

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
    if (!opening_.valid() ||
        opening_.wait_for(std::chrono::seconds(0)) != std::future_status::ready)
      return;
    try {
      gpu_ = opening_.get();
    } catch (const DeviceError& error) {
      problem_ = error.what();
    }
  }

  std::unique_ptr<Backend> cpu_;
  mutable std::mutex mutex_;  ///< Guards all that follows.
  mutable GpuOpening opening_;
  mutable std::shared_ptr<Backend> gpu_;
  mutable std::string problem_;
  std::string used_gpu_;
  std::map<CallClass, Pace> paces_;
};

}  // namespace

std::unique_ptr<Backend> make_auto_backend(std::unique_ptr<Backend> cpu, GpuOpening gpu) {
  return std::make_unique<AutoBackend>(std::move(cpu), std::move(gpu));
}

}  // namespace ifsfit
