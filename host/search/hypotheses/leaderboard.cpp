#include "search/hypotheses/leaderboard.hpp"

#include "search/hypotheses/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

bool are_alike(const Hypothesis& one, const Hypothesis& other) {
  return one.reading == other.reading && one.kind() == other.kind() &&
         have_same_maps(one.maps, other.maps, one.reading->target.frame, kSameMaps);
}

/// A likeness can follow colours and accidents that no code has. But a few maps do not explain a
/// fair part of a detailed figure by chance, and then they are the better answer.
void put_short_code_first(std::vector<Entry>& sorted, const Leaderboard::Test& is_telling) {
  if (sorted.empty() || !sorted.front().hypothesis.blend) return;
  const auto code = std::ranges::find_if(sorted, [&](const Entry& entry) {
    return !entry.hypothesis.blend &&
           entry.score > kTellingShareOfLikeness * sorted.front().score &&
           is_telling(entry.hypothesis);
  });
  if (code != sorted.end()) std::rotate(sorted.begin(), code, code + 1);
}

std::vector<Entry> best_that_differ(std::vector<Entry> all) {
  std::ranges::stable_sort(all, std::ranges::greater(), &Entry::score);
  std::vector<Entry> kept;
  for (Entry& entry : all) {
    const Hypothesis& own = entry.hypothesis;
    const auto rivals = std::ranges::count_if(
        kept, [&](const Entry& better) { return better.hypothesis.reading == own.reading; });
    if (rivals < kEntriesPerReading && std::ranges::none_of(kept, [&](const Entry& better) {
          return are_alike(better.hypothesis, own);
        }))
      kept.push_back(std::move(entry));
  }
  return kept;
}

}  // namespace

void Leaderboard::merge(std::vector<Entry> entries) {
  std::vector<Entry> all = entries_;
  for (Entry& entry : entries) {
    entry.serial = ++serial_;
    if (entry.replaces != 0)
      std::erase_if(all, [&](const Entry& draft) { return draft.serial == entry.replaces; });
    (entry.is_start ? starts_ : all).push_back(std::move(entry));
  }
  all = best_that_differ(std::move(all));
  if (is_telling_) put_short_code_first(all, is_telling_);
  while (!all.empty() && (entries_.empty() || all.front().serial != entries_.front().serial)) {
    Entry& leader = all.front();
    auto [verdict, counts] = reviewer_(leader);
    if (verdict.simpler) {
      leader = {.hypothesis = std::move(*verdict.simpler),
                .score = verdict.simpler_score,
                .phase = leader.phase,
                .serial = ++serial_};
      all = best_that_differ(std::move(all));
      continue;
    }
    verdict_ = std::move(verdict);
    Milestone milestone =
        milestone_of(leader.hypothesis.model(), counts, leader.hypothesis.reading->target.fine());
    milestone.stage = leader.phase;
    milestone.decibels = leader.decibels;
    log_.record(std::move(milestone));
    break;
  }
  entries_ = std::move(all);
}

}  // namespace ifsfit
