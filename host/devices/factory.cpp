#include "devices/factory.hpp"

#include "cpu/host_backends.hpp"
#include "cuda_backend.hpp"
#include "devices/agreement.hpp"
#include "ifsfit/error.hpp"

namespace ifsfit {

OpenedBackend open_backend(const ComputeOptions& options) {
  if (options.backend == BackendKind::kReference) return {make_reference_backend(), {}};
  if (options.backend == BackendKind::kCpu) return {make_cpu_backend(), {}};
  if (options.backend == BackendKind::kCuda) return {make_cuda_backend(options.device), {}};
  std::unique_ptr<Backend> cpu = make_cpu_backend();
  try {
    std::unique_ptr<Backend> gpu = make_cuda_backend(options.device);
    if (const auto work = first_disagreement(*gpu, *cpu)) {
      return {std::move(cpu), "the GPU disagrees with the CPU in " + *work};
    }
    return {std::move(gpu), {}};
  } catch (const DeviceError& error) {
    return {std::move(cpu), error.what()};
  }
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
