#include "ifsfit/engine.hpp"

#include <tbb/global_control.h>

#include "devices/factory.hpp"
#include "devices/shared_gpus.hpp"
#include "devices/threads.hpp"
#include "ifsfit/error.hpp"

namespace ifsfit {

Engine::Engine(const ComputeOptions& options)
    : backend_(open_backend(options)), threads_(options.threads) {}

Engine::Engine(Engine&& other) noexcept = default;
Engine& Engine::operator=(Engine&& other) noexcept = default;
Engine::~Engine() = default;

std::string Engine::name() const { return backend_->name(); }

std::string Engine::hardware() const {
  return with_threads(threads_, [&] { return backend_->hardware(); });
}

std::string Engine::remark() const { return backend_->remark(); }

void Engine::execute(const std::function<void(Backend&)>& work) const {
  outlive_gpu_openings();
  with_threads(threads_, [&] { work(*backend_); });
}

std::vector<Device> list_devices() {
  std::vector<Device> devices;
  for (const ComputeOptions& choice : all_backend_choices()) {
    try {
      const Engine engine(choice);
      devices.push_back({choice, engine.name(), engine.hardware(), {}});
    } catch (const DeviceError& error) {
      devices.push_back({choice, "cuda", {}, error.what()});
    }
  }
  return devices;
}

const std::map<std::string, BackendKind>& backend_names() {
  static const std::map<std::string, BackendKind> kNames{{"auto", BackendKind::kAuto},
                                                         {"cuda", BackendKind::kCuda},
                                                         {"cpu", BackendKind::kCpu},
                                                         {"reference", BackendKind::kReference}};
  return kNames;
}

void with_thread_limit(int threads, const std::function<void()>& work) {
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism,
                                  thread_count(threads));
  with_threads(threads, work);
}

}  // namespace ifsfit
