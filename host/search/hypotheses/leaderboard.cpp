#include "search/hypotheses/leaderboard.hpp"

#include "search/hypotheses/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

double standing(const Entry& entry) {
  return entry.score * (entry.hypothesis.is_polished() ? 1 + kScoreNoise : 1);
}

bool are_alike(const Hypothesis& one, const Hypothesis& other) {
  const auto has_twin = [&](const Map& map) {
    return std::ranges::any_of(other.code, [&](const Map& twin) {
      return map_distance(map.transform, twin.transform, one.reading->target.frame) < kSameMaps;
    });
  };
  return one.reading == other.reading && one.code.size() == other.code.size() &&
         !one.stage == !other.stage && std::ranges::all_of(one.code, has_twin);
}

}  // namespace

void Leaderboard::merge(std::vector<Entry> entries) {
  for (Entry& entry : entries) {
    entry.serial = ++serial_;
    entry.score = std::max(entry.score, entry.hypothesis.draft_score.value_or(entry.score));
  }
  entries.insert(entries.begin(), entries_.begin(), entries_.end());
  std::ranges::stable_sort(entries, std::ranges::greater(), standing);
  std::vector<Entry> kept;
  for (Entry& entry : entries) {
    const Hypothesis& own = entry.hypothesis;
    const auto rivals = std::ranges::count_if(
        kept, [&](const Entry& better) { return better.hypothesis.reading == own.reading; });
    if (rivals < kEntriesPerReading && std::ranges::none_of(kept, [&](const Entry& better) {
          return are_alike(better.hypothesis, own);
        }))
      kept.push_back(std::move(entry));
  }
  const bool has_new_leader =
      !kept.empty() && (entries_.empty() || kept.front().serial != entries_.front().serial);
  if (has_new_leader) verdict_ = judge_(kept.front().hypothesis);
  entries_ = std::move(kept);
  if (!has_new_leader) return;
  Milestone milestone =
      milestone_of(leader().model(), verdict_.counts, leader().reading->target.fine());
  milestone.stage = entries_.front().phase;
  log_.record(std::move(milestone));
}

}  // namespace ifsfit
