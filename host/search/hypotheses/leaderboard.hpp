// The best few hypotheses that differ. Nothing else publishes progress or a result.
#pragma once

#include <functional>

#include "search/hypotheses/verdict.hpp"

namespace ifsfit {

struct Entry {
  Hypothesis hypothesis;
  double score = 0;
  int searcher = 0;   ///< The number of the one that proposed it.
  std::string phase;  ///< What that searcher was doing.
  int serial = 0;     ///< Rises with each entry, so that a searcher can tell what it has seen.
  std::optional<Verdict> verdict = std::nullopt;  ///< If it has been near the lead.
};

/// Maps that may be nearly right, for searchers to go on from. They are not scored.
struct Start {
  ReadingPtr reading;
  Code code;
};

class Leaderboard {
 public:
  using Judge = std::function<Verdict(const Hypothesis&)>;

  /// Each entry that may lead is judged, and each new leader is recorded in the log.
  Leaderboard(SearchLog& log, Judge judge) : log_(log), judge_(std::move(judge)) {}

  /// Of equal scores, the earlier leads. If the judge throws, the board stays as it was.
  void merge(std::vector<Entry> entries);
  void add_starts(std::vector<Start> starts);
  const std::vector<Start>& starts() const { return starts_; }

  /// The best first. There is none before the first merge.
  const std::vector<Entry>& entries() const { return entries_; }
  const Hypothesis& leader() const { return entries_.front().hypothesis; }
  double best_score() const { return entries_.front().score; }
  /// On the leader.
  const Verdict& verdict() const { return verdict_; }

 private:
  SearchLog& log_;
  Judge judge_;
  std::vector<Entry> entries_;
  std::vector<Start> starts_;
  Verdict verdict_;
  int serial_ = 0;
};

}  // namespace ifsfit
