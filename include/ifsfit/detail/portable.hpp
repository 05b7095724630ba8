// What lets one source serve the host compiler and nvcc.
#pragma once

#include <cmath>
#include <cstdint>
#include <cstring>

#ifdef __CUDACC__
#define IFSFIT_SHARED __host__ __device__ __forceinline__
#define IFSFIT_TEAM __device__ __forceinline__
/// Before a loop that each of a GPU's threads goes round only a few times.
#define IFSFIT_ROLLED _Pragma("unroll 1")
#define IFSFIT_UNROLLED
/// Before a loop over an array that a GPU must keep in registers, and a processor cannot.
#define IFSFIT_IN_REGISTERS _Pragma("unroll")
#else
#define IFSFIT_TEAM inline
#define IFSFIT_ROLLED
#define IFSFIT_IN_REGISTERS
/// Before a short loop of known length, which nvcc unrolls by itself.
#define IFSFIT_UNROLLED _Pragma("GCC unroll 10")
#define IFSFIT_SHARED inline __attribute__((always_inline))
#endif

namespace ifsfit::detail {

/// Adding this to a float below 2^22 rounds it to a whole number, which is then found in the low
/// bits of the sum. It is exact on every processor and cheaper than a conversion.
inline constexpr float kRounder = 12582912.0F;
inline constexpr std::int32_t kRounderBits = 0x4B400000;

IFSFIT_SHARED std::int32_t bits_of(float value) {
  std::int32_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  return bits;
}

IFSFIT_SHARED std::uint32_t count_bits(std::uint32_t word) {
#ifdef __CUDA_ARCH__
  return __popc(word);
#else
  return __builtin_popcount(word);
#endif
}

/// `word` must not be 0.
IFSFIT_SHARED int lowest_bit(std::uint32_t word) {
#ifdef __CUDA_ARCH__
  return __ffs(static_cast<int>(word)) - 1;
#else
  return __builtin_ctz(word);
#endif
}

IFSFIT_SHARED int lowest_bit(std::uint64_t word) {
#ifdef __CUDA_ARCH__
  return __ffsll(static_cast<long long>(word)) - 1;
#else
  return __builtin_ctzll(word);
#endif
}

template <class T>
IFSFIT_SHARED constexpr T divide_up(T count, T size) {
  return (count + size - 1) / size;
}

}  // namespace ifsfit::detail
