// The best few hypotheses that differ, in the order of their scores. Nothing else publishes
// progress or a result.
#pragma once

#include <functional>

#include "search/hypotheses/verdict.hpp"

namespace ifsfit {

struct Entry {
  Hypothesis hypothesis;
  double score = 0;
  int searcher = 0;        ///< The number of the one that proposed it.
  std::string phase;       ///< What that searcher was doing.
  int serial = 0;          ///< Rises with each entry, so that a searcher can tell what it has seen.
  int replaces = 0;        ///< The serial of an entry of which this is the finished form.
  double decibels = 0;     ///< Of a likeness in colour, for the progress line.
  bool is_scored = false;  ///< Already, by its searcher.
  bool is_polished = false;
  /// Maps that may be right although their attractor is not the figure. They are not scored.
  bool is_start = false;
};

class Leaderboard {
 public:
  struct Review {
    Verdict verdict;
    Counts counts;  ///< On its reading's finest level, for the history.
  };
  using Reviewer = std::function<Review(const Entry&)>;

  /// Each new leader is reviewed, and recorded in the log. It gives way to a simpler code that does
  /// as well.
  using Test = std::function<bool(const Hypothesis&)>;

  /// A code that `is_telling` may lead a likeness of a higher score.
  Leaderboard(SearchLog& log, Reviewer reviewer, Test is_telling = nullptr)
      : log_(log), reviewer_(std::move(reviewer)), is_telling_(std::move(is_telling)) {}

  /// Of equal scores, the earlier leads. If the review throws, the board stays as it was.
  void merge(std::vector<Entry> entries);

  /// The best first. There is none before the first merge.
  const std::vector<Entry>& entries() const { return entries_; }
  const std::vector<Entry>& starts() const { return starts_; }
  const Hypothesis& leader() const { return entries_.front().hypothesis; }
  double best_score() const { return entries_.front().score; }
  /// On the leader.
  const Verdict& verdict() const { return verdict_; }

 private:
  SearchLog& log_;
  Reviewer reviewer_;
  Test is_telling_;
  std::vector<Entry> entries_, starts_;
  Verdict verdict_;
  int serial_ = 0;
};

}  // namespace ifsfit
