#include "search/hypotheses/leaderboard.hpp"

#include "search/hypotheses/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

constexpr double kExactBonus = (1 + kScoreNoise) * (1 + kScoreNoise);

double standing(const Entry& entry) {
  return entry.score * (entry.hypothesis.is_polished() ? 1 + kScoreNoise : 1) *
         (entry.verdict && entry.verdict->has_exact_shape ? kExactBonus : 1);
}

bool are_alike(const Hypothesis& one, const Hypothesis& other) {
  return one.reading == other.reading && one.kind() == other.kind() &&
         have_same_maps(one.code, other.code, one.reading->target.frame, kSameMaps);
}

}  // namespace

void Leaderboard::add_starts(std::vector<Start> starts) {
  std::ranges::move(starts, std::back_inserter(starts_));
}

void Leaderboard::merge(std::vector<Entry> entries) {
  for (Entry& entry : entries) {
    entry.serial = ++serial_;
    entry.score = std::max(entry.score, entry.hypothesis.draft_score.value_or(entry.score));
  }
  entries.insert(entries.begin(), entries_.begin(), entries_.end());
  std::ranges::stable_sort(entries, std::ranges::greater(), standing);
  // Two readings may give the same drawing, which is all of the ink in only one of them.
  double best = std::numeric_limits<double>::lowest();
  for (Entry& entry : entries) {
    if (!entry.verdict && standing(entry) * kExactBonus > best)
      entry.verdict = judge_(entry.hypothesis);
    best = std::max(best, standing(entry));
  }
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
  if (has_new_leader) verdict_ = kept.front().verdict.value_or(Verdict{});
  entries_ = std::move(kept);
  if (!has_new_leader) return;
  Milestone milestone =
      milestone_of(leader().model(), verdict_.counts, leader().reading->target.fine());
  milestone.stage = entries_.front().phase;
  log_.record(std::move(milestone));
}

}  // namespace ifsfit
