#include "backend/draws.hpp"

#include <algorithm>

#include "model/parallel.hpp"

namespace ifsfit {
namespace {

using detail::kDrawsPerBlock;
using detail::kTeamSize;

constexpr std::size_t kWalksKept = 16;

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

Draws DrawCache::kept_draws(const Walk& walk) {
  const std::scoped_lock lock(mutex_);
  const auto known = std::ranges::find(entries_, walk, &Entry::walk);
  if (known == entries_.end()) return nullptr;
  entries_.splice(entries_.begin(), entries_, known);
  return known->draws;
}

Draws DrawCache::draws(const Walk& walk) {
  if (Draws kept = kept_draws(walk)) return kept;
  auto draws = std::make_shared<std::vector<std::int16_t>>(walk.points());
  parallel_for(walk.walkers / kTeamSize,
               [&](std::uint32_t team) { draw_for_team(walk, team, *draws); });
  const std::scoped_lock lock(mutex_);
  if (entries_.size() == kWalksKept) entries_.pop_back();
  entries_.push_front({walk, draws});
  return draws;
}

}  // namespace ifsfit
