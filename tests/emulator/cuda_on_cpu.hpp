// Runs unchanged kernel source on the CPU: one fibre for each thread, one block at a time.
// It takes the place of cuda/launch.cuh, and runtime.cpp that of the CUDA runtime.
#pragma once

#include <cuda_runtime_api.h>

#include <cstdint>
#include <functional>

#include "emulator/controls.hpp"

// These are CUDA's own names.
// NOLINTBEGIN(bugprone-reserved-identifier,readability-identifier-naming,readability-non-const-parameter)
#undef __launch_bounds__
#define __launch_bounds__(...)
#undef __forceinline__
#define __forceinline__ inline
#define IFSFIT_UNROLL(times)

extern uint3 threadIdx, blockIdx;
extern dim3 blockDim, gridDim;

void __syncthreads();
void __syncwarp();
std::uint32_t __shfl_down_sync(unsigned mask, std::uint32_t value, unsigned distance);

// Relaxed, as CUDA's are: they order nothing, so ThreadSanitizer still sees a missing barrier.
inline std::uint32_t atomicAdd(std::uint32_t* word, std::uint32_t value) {
  return __atomic_fetch_add(word, value, __ATOMIC_RELAXED);
}

// NOLINTNEXTLINE(google-runtime-int)
inline void atomicAdd(unsigned long long* sum, unsigned long long value) {
  __atomic_fetch_add(sum, value, __ATOMIC_RELAXED);
}

inline void atomicOr(std::uint32_t* word, std::uint32_t bits) {
  if (ifsfit::emulator::controls.plain_or) {
    *word |= bits;
  } else {
    __atomic_fetch_or(word, bits, __ATOMIC_RELAXED);
  }
}

inline void atomicMax(std::uint32_t* word, std::uint32_t value) {
  // No other fibre can run between the two.
  if (__atomic_load_n(word, __ATOMIC_RELAXED) < value)
    __atomic_store_n(word, value, __ATOMIC_RELAXED);
}
// NOLINTEND(bugprone-reserved-identifier,readability-identifier-naming,readability-non-const-parameter)

namespace ifsfit::emulator {

cudaError_t run_grid(const void* kernel, dim3 blocks, unsigned threads, std::size_t shared_bytes,
                     const std::function<void()>& thread);

void note_racing_access(const void* place);

}  // namespace ifsfit::emulator

namespace ifsfit::gpu {

template <class Job>
cudaError_t launch(void (*kernel)(Job), dim3 blocks, unsigned threads, std::size_t shared_bytes,
                   cudaStream_t /*stream*/, const Job& job) {
  return emulator::run_grid(reinterpret_cast<const void*>(kernel), blocks, threads, shared_bytes,
                            [&] { kernel(job); });
}

std::uint32_t* shared_words();

template <class T>
T peek(const T* place) {
  emulator::note_racing_access(place);
  return __atomic_load_n(place, __ATOMIC_RELAXED);
}

template <class T>
void poke(T* place, T value) {
  emulator::note_racing_access(place);
  __atomic_store_n(place, value, __ATOMIC_RELAXED);
}

inline std::uint32_t sum_over_warp(std::uint32_t value) {
  for (unsigned distance = 16; distance > 0; distance /= 2)
    value += __shfl_down_sync(UINT32_MAX, value, distance);
  return value;
}

}  // namespace ifsfit::gpu
