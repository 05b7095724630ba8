// The only place that names a concrete back end.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "backend/backend.hpp"
#include "ifsfit/compute.hpp"

namespace ifsfit {

struct OpenedBackend {
  std::unique_ptr<Backend> backend;
  std::string remark;  ///< Why `auto` passed over the GPU, if it did.
};

/// `auto` takes the GPU only after it has agreed with the CPU on a small batch. `cuda` throws a
/// DeviceError that says why the GPU cannot be used.
OpenedBackend open_backend(const ComputeOptions& options);

/// 0 where CUDA cannot be used at all.
int count_gpus();

/// Every back end and GPU that could be asked for, usable or not, the slowest first.
std::vector<ComputeOptions> all_backend_choices();

}  // namespace ifsfit
