// Sorting on the device, by CUB. It has a unit of its own, which is slow to compile.
#pragma once

#include <cuda_runtime_api.h>

#include <cstddef>

namespace ifsfit::gpu {

/// With null `memory`, it only tells how many `bytes` of that it needs.
cudaError_t sort_floats(void* memory, std::size_t& bytes, const float* values, float* sorted,
                        int count, cudaStream_t stream);

}  // namespace ifsfit::gpu
