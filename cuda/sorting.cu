#include "sorting.cuh"

#include <cub/device/device_radix_sort.cuh>

namespace ifsfit::gpu {

cudaError_t sort_floats(void* memory, std::size_t& bytes, const float* values, float* sorted,
                        int count, cudaStream_t stream) {
  return cub::DeviceRadixSort::SortKeys(memory, bytes, values, sorted, count, 0, 32, stream);
}

}  // namespace ifsfit::gpu
