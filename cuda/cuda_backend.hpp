// The CUDA back end, as the rest of the program sees it: with no CUDA header.
#pragma once

#include <array>
#include <memory>
#include <string_view>

#include "backend/backend.hpp"

namespace ifsfit {

/// Parts of the mangled names of the kernels that read shared memory while other threads write to
/// it, to spare an atomic. A stale value does no harm there, but a race checker cannot know that.
inline constexpr std::array<std::string_view, 5> kKernelsThatRaceOnPurpose{
    "plot_kernelILb1", "trace_kernelILb1", "align_kernel", "weigh_kernel", "descend_kernel"};

/// At least 1; throws a DeviceError that says why there is none.
int count_cuda_devices();

/// Throws a DeviceError that says why this GPU cannot be used.
std::unique_ptr<Backend> make_cuda_backend(int device);

}  // namespace ifsfit
