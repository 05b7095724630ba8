#include "backend/draws.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>

namespace ifsfit {
namespace {

using detail::kDrawsPerBlock;
using detail::kTeamSize;

constexpr std::size_t kWalksKept = 6;

void draw_for_team(const Walk& walk, std::uint32_t team, std::vector<std::int16_t>& draws) {
  for (std::uint32_t block = 0; block < walk.steps / kDrawsPerBlock; ++block) {
    for (std::uint32_t walker = team * kTeamSize; walker < (team + 1) * kTeamSize; ++walker) {
      const detail::PhiloxBlock words = walk.draws(walker, block);
      std::int16_t* first = &draws[walk.point(walker, block * kDrawsPerBlock)];
      for (std::uint32_t step = 0; step < kDrawsPerBlock; ++step, first += kTeamSize) {
        *first = static_cast<std::int16_t>(detail::draw_from(words[step / 2], step));
      }
    }
  }
}

}  // namespace

std::span<const std::int16_t> DrawCache::draws(const Walk& walk) {
  const auto known = std::ranges::find(entries_, walk, &Entry::walk);
  if (known != entries_.end()) {
    entries_.splice(entries_.begin(), entries_, known);
    return known->draws;
  }
  if (entries_.size() == kWalksKept) entries_.pop_back();
  std::vector<std::int16_t> draws(walk.points());
  tbb::parallel_for(0U, walk.walkers / kTeamSize,
                    [&](std::uint32_t team) { draw_for_team(walk, team, draws); });
  entries_.push_front({walk, std::move(draws)});
  return entries_.front().draws;
}

}  // namespace ifsfit
