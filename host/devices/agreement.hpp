// The test that two back ends return the same bits.
#pragma once

#include <optional>
#include <string>

#include "backend/backend.hpp"

namespace ifsfit {

template <class Result>
bool same_bits(const Result& first, const Result& second) {
  return bits_of_result(first) == bits_of_result(second);
}

enum class Thoroughness {
  kQuick,  ///< A small batch of every kind of work.
  kFull,   ///< Every kernel in every variant, with NaN and overflow among the inputs.
};

/// Runs the same work on both, and names the first kind that differs.
std::optional<std::string> first_disagreement(Backend& tested, Backend& trusted,
                                              Thoroughness thoroughness = Thoroughness::kQuick);

}  // namespace ifsfit
