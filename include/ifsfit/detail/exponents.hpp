// Logarithms and powers from additions, products and quotients alone, which give the same bits
// everywhere. They are good to about six digits.
#pragma once

#include <algorithm>

#include "ifsfit/detail/portable.hpp"

namespace ifsfit::detail {

inline constexpr float kLogOfTwo = 0.69314718F;
inline constexpr int kMantissaBits = 23;

IFSFIT_SHARED float float_of(std::int32_t bits) {
  float value = 0;
  std::memcpy(&value, &bits, sizeof value);
  return value;
}

/// The logarithm of (1 + s) / (1 - s), for a small s.
IFSFIT_SHARED float log_series(float s) {
  const float square = s * s;
  return s * fmaf(square, fmaf(square, fmaf(square, 2.0F / 7, 2.0F / 5), 2.0F / 3), 2);
}

/// `value` must be positive.
IFSFIT_SHARED float logarithm(float value) {
  constexpr std::int32_t kRootOfHalf = 0x3F3504F3;
  const std::int32_t exponent = (bits_of(value) - kRootOfHalf) >> kMantissaBits;
  const float rest = float_of(bits_of(value) - exponent * (1 << kMantissaBits));
  return fmaf(static_cast<float>(exponent), kLogOfTwo, log_series((rest - 1) / (rest + 1)));
}

IFSFIT_SHARED float log_of_one_plus(float value) {
  return value < 0.4F ? log_series(value / (value + 2)) : logarithm(value + 1);
}

/// 0 for a `base` that is not positive.
IFSFIT_SHARED float power(float base, float exponent) {
  if (!(base > 0)) return 0;
  if (exponent == 1) return base;
  const float wanted = std::min(std::max(exponent * logarithm(base), -80.0F), 80.0F);
  const float rounded = fmaf(wanted, 1 / kLogOfTwo, kRounder);
  const float rest = fmaf(kRounder - rounded, kLogOfTwo, wanted);
  float sum = 1.0F / 720;
  sum = fmaf(fmaf(fmaf(sum, rest, 1.0F / 120), rest, 1.0F / 24), rest, 1.0F / 6);
  sum = fmaf(fmaf(fmaf(sum, rest, 0.5F), rest, 1), rest, 1);
  return sum * float_of((bits_of(rounded) - kRounderBits + 127) << kMantissaBits);
}

}  // namespace ifsfit::detail
