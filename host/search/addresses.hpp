// The maps that led to a traced point: its address, read back from the walk's draws.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "backend/batches.hpp"
#include "search/settings.hpp"

namespace ifsfit {

/// The last map applied comes first.
using Address = std::array<std::uint8_t, settings::kLongestAddress>;

class AddressBook {
 public:
  AddressBook(const Code& code, const Walk& walk, std::span<const std::int16_t> draws)
      : steps_(walk.steps), draws_(draws), map_of_draw_(detail::kDrawRange) {
    CodeBatch batch;
    batch.add(code, {});
    for (std::size_t map = 0; map < code.size(); ++map) {
      const int end = map + 1 < code.size() ? batch.maps[map + 1].first_draw : detail::kDrawRange;
      std::fill(map_of_draw_.begin() + batch.maps[map].first_draw, map_of_draw_.begin() + end, map);
    }
  }

  /// Reads the address of a trace's `owner` for as long as `wants_more(map)` holds, and returns
  /// its length. A walker starts on a fixed point, so its first map repeats for ever.
  template <class WantsMore>
  int read(std::uint32_t owner, Address& address, const WantsMore& wants_more) const {
    std::uint32_t point = owner - 1;
    const std::uint32_t first = point - point / detail::kTeamSize % steps_ * detail::kTeamSize;
    int length = 0;
    do {
      address[length] = map_of_draw_[draws_[point]];
      point -= point > first ? detail::kTeamSize : 0;
    } while (wants_more(address[length++]) && length < settings::kLongestAddress);
    return length;
  }

 private:
  std::uint32_t steps_;
  std::span<const std::int16_t> draws_;
  std::vector<std::uint8_t> map_of_draw_;
};

}  // namespace ifsfit
