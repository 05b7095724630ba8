// The maps that led to a traced point: its address, read back from the walk's draws.
#pragma once

#include <algorithm>

#include <cstdint>
#include <span>
#include <vector>

#include "backend/batches.hpp"

namespace ifsfit {

/// Steps back through the maps of one point, the last applied first.
class AddressReader {
 public:
  AddressReader(const std::int16_t* first, const std::int16_t* last,
                const std::uint8_t* map_of_draw)
      : first_(first), draw_(last), map_of_draw_(map_of_draw) {}

  /// A walker starts on a fixed point, so its first map repeats for ever.
  int next() {
    const int map = map_of_draw_[*draw_];
    draw_ -= draw_ > first_ ? detail::kTeamSize : 0;
    return map;
  }

 private:
  const std::int16_t* first_;
  const std::int16_t* draw_;
  const std::uint8_t* map_of_draw_;
};

class AddressTable {
 public:
  AddressTable(const Code& code, const Walk& walk, std::span<const std::int16_t> draws)
      : steps_(walk.steps), draws_(draws), map_of_draw_(detail::kDrawRange) {
    CodeBatch batch;
    batch.add(code, {});
    for (std::size_t map = 0; map < code.size(); ++map) {
      const int end = map + 1 < code.size() ? batch.maps[map + 1].first_draw : detail::kDrawRange;
      std::fill(map_of_draw_.begin() + batch.maps[map].first_draw, map_of_draw_.begin() + end, map);
    }
  }

  /// For a trace's `owner`.
  AddressReader open(std::uint32_t owner) const {
    const std::uint32_t point = owner - 1;
    const std::uint32_t first = point - point / detail::kTeamSize % steps_ * detail::kTeamSize;
    return {&draws_[first], &draws_[point], map_of_draw_.data()};
  }

 private:
  std::uint32_t steps_;
  std::span<const std::int16_t> draws_;
  std::vector<std::uint8_t> map_of_draw_;
};

}  // namespace ifsfit
