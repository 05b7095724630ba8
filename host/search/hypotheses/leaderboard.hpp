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
};

class Leaderboard {
 public:
  using Judge = std::function<Verdict(const Hypothesis&)>;

  /// Each new leader is judged, and recorded in the log.
  Leaderboard(SearchLog& log, Judge judge) : log_(log), judge_(std::move(judge)) {}

  /// Of equal scores, the earlier leads. If the judge throws, the board stays as it was.
  void merge(std::vector<Entry> entries);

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
  Verdict verdict_;
  int serial_ = 0;
};

}  // namespace ifsfit
