#include "devices/factory.hpp"

#include "cpu/host_backends.hpp"
#include "cuda_backend.hpp"
#include "devices/auto_backend.hpp"
#include "ifsfit/error.hpp"

namespace ifsfit {

std::shared_ptr<Backend> open_backend(const ComputeOptions& options) {
  if (options.backend == BackendKind::kReference) return make_reference_backend();
  if (options.backend == BackendKind::kCpu) return make_cpu_backend();
  if (options.backend == BackendKind::kCuda) return share_gpu(options.device);
  outlive_gpu_openings();
  return make_auto_backend(
      make_cpu_backend(), [device = options.device] { return checked_gpu(device); },
      has_asked_for_checked_gpu(options.device) ? 0 : kSecondsBeforeGpu);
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
