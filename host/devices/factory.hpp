// Opens the back end that the options name.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "backend/backend.hpp"
#include "ifsfit/compute.hpp"

namespace ifsfit {

/// `cuda` throws a DeviceError that says why the GPU cannot be used; `auto` never does.
std::shared_ptr<Backend> open_backend(const ComputeOptions& options);

/// 0 where CUDA cannot be used at all.
int count_gpus();

/// Every back end and GPU that could be asked for, usable or not, the slowest first.
std::vector<ComputeOptions> all_backend_choices();

}  // namespace ifsfit
