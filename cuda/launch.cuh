// The few things in kernel code that only nvcc understands. The tests supply their own versions,
// and so run everything else in this folder on the CPU, unchanged.
#pragma once

#ifndef __CUDACC__
#include "emulator/cuda_on_cpu.hpp"
#else

#include <cuda_runtime.h>

#include <cstdint>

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

/// Reads a word that other threads may be changing atomically. A stale value is acceptable.
__device__ __forceinline__ std::uint32_t peek(const std::uint32_t* word) {
  return *static_cast<const volatile std::uint32_t*>(word);
}

}  // namespace ifsfit::gpu
#endif
