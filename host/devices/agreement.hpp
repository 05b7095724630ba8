// The test that two back ends return the same bits.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "backend/backend.hpp"

namespace ifsfit {

template <class T>
bool same_bits(const std::vector<T>& first, const std::vector<T>& second) {
  return std::ranges::equal(std::as_bytes(std::span(first)), std::as_bytes(std::span(second)));
}

enum class Thoroughness {
  kQuick,  ///< A small batch of every kind of work.
  kFull,   ///< Every kernel in every variant, with NaN and overflow among the inputs.
};

/// Runs the same work on both, and names the first kind that differs.
std::optional<std::string> first_disagreement(Backend& tested, Backend& trusted,
                                              Thoroughness thoroughness = Thoroughness::kQuick);

}  // namespace ifsfit
