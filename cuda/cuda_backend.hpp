// The CUDA back end, as the rest of the program sees it: with no CUDA header.
#pragma once

#include <memory>

#include "backend/backend.hpp"

namespace ifsfit {

/// At least 1; throws a DeviceError that says why there is none.
int count_cuda_devices();

/// Throws a DeviceError that says why this GPU cannot be used.
std::unique_ptr<Backend> make_cuda_backend(int device);

}  // namespace ifsfit
