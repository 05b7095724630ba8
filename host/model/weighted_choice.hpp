#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace ifsfit {

/// Draws indices in proportion to their weights, in constant time (Walker's alias method).
class WeightedChoice {
 public:
  explicit WeightedChoice(std::span<const double> weights);

  std::size_t operator()(std::uint32_t bits) const {
    const std::uint64_t scaled = std::uint64_t{bits} * slots_.size();
    const Slot& slot = slots_[scaled >> 32];
    return slot.choices[static_cast<std::uint32_t>(scaled) > slot.limit ? 1 : 0];
  }

  struct Slot {
    std::uint32_t limit;
    std::array<std::uint32_t, 2> choices;
  };
  const std::vector<Slot>& slots() const { return slots_; }

 private:
  std::vector<Slot> slots_;
};

}  // namespace ifsfit
