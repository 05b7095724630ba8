// The chaos game's random numbers.
#pragma once

#include <array>

#include "ifsfit/detail/portable.hpp"

namespace ifsfit::detail {

using PhiloxBlock = std::array<std::uint32_t, 4>;

IFSFIT_SHARED std::uint32_t high_product(std::uint32_t first, std::uint32_t second) {
#ifdef __CUDA_ARCH__
  return __umulhi(first, second);  // A 64-bit product costs a GPU one more instruction.
#else
  return static_cast<std::uint32_t>(std::uint64_t{first} * second >> 32);
#endif
}

/// Philox4x32-10 (Salmon et al. 2011). Any block can be made without those before it.
IFSFIT_SHARED PhiloxBlock philox(PhiloxBlock counter, std::uint64_t key) {
  constexpr std::uint32_t kFirst = 0xD2511F53;
  constexpr std::uint32_t kSecond = 0xCD9E8D57;
  auto key_low = static_cast<std::uint32_t>(key);
  auto key_high = static_cast<std::uint32_t>(key >> 32);
  IFSFIT_UNROLLED
  for (int round = 0; round < 10; ++round) {
    counter = {high_product(kSecond, counter[2]) ^ counter[1] ^ key_low, kSecond * counter[2],
               high_product(kFirst, counter[0]) ^ counter[3] ^ key_high, kFirst * counter[0]};
    key_low += 0x9E3779B9;
    key_high += 0xBB67AE85;
  }
  return counter;
}

}  // namespace ifsfit::detail
