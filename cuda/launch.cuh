// The few things in kernel code that only nvcc understands. The tests supply their own versions,
// and so run everything else in this folder on the CPU, unchanged.
#pragma once

#ifndef __CUDACC__
#include "emulator/cuda_on_cpu.hpp"
#else

#include <cuda_runtime.h>

#include <cstdint>
#include <cub/warp/warp_reduce.cuh>

#define IFSFIT_PRAGMA(text) _Pragma(#text)
#define IFSFIT_UNROLL(times) IFSFIT_PRAGMA(unroll times)

namespace ifsfit::gpu {

/// Returns the launch's own error; the kernel's errors show when the stream is synchronised.
template <class Job>
cudaError_t launch(void (*kernel)(Job), dim3 blocks, unsigned threads, std::size_t shared_bytes,
                   cudaStream_t stream, const Job& job) {
  kernel<<<blocks, threads, shared_bytes, stream>>>(job);
  return cudaGetLastError();
}

__device__ __forceinline__ std::uint32_t* shared_words() {
  extern __shared__ __align__(32) std::uint32_t words[];
  return words;
}

/// Reads a value that other threads may be changing. A stale one is acceptable.
template <class T>
__device__ __forceinline__ T peek(const T* place) {
  return *static_cast<const volatile T*>(place);
}

/// Writes a value that other threads may be writing too. Any of them may prevail.
template <class T>
__device__ __forceinline__ void poke(T* place, T value) {
  *static_cast<volatile T*>(place) = value;
}

/// Every thread of the warp must call this, and the first gets the sum.
__device__ __forceinline__ std::uint32_t sum_over_warp(std::uint32_t value) {
  // A whole warp sums by shuffles, and leaves the storage untouched.
  cub::WarpReduce<std::uint32_t>::TempStorage unused;
  return cub::WarpReduce<std::uint32_t>(unused).Sum(value);
}

}  // namespace ifsfit::gpu
#endif
