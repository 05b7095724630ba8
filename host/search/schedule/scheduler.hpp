// Shares out work among searchers. It counts work and never reads the clock, so its choices are the
// same on every machine. It knows no searcher by name.
#pragma once

#include <exception>

#include "search/hypotheses/score.hpp"
#include "search/schedule/searcher.hpp"
#include "search/schedule/settings.hpp"

namespace ifsfit {

/// What the steps of one round found, in the order of their searchers.
struct Harvest : Findings {
  std::exception_ptr interruption;  ///< What cut a step short. The other steps go on.
};

class Scheduler {
 public:
  using Scorer = std::function<double(SearchContext&, const Hypothesis&)>;

  Scheduler(SearchLog& log, Scorer score, double effort = 1)
      : log_(log), score_(std::move(score)), effort_(effort) {}

  void enlist(std::unique_ptr<Searcher> searcher) { accounts_.push_back({std::move(searcher)}); }

  /// Shows the searchers the board. Tells whether any still has work, unless none has gained for
  /// long.
  bool has_work(const Leaderboard& board);

  /// Gives each such searcher its share of work. Those to which enough is due then take a step,
  /// side by side, and their hypotheses are scored. If any can follow up a find, only those do.
  Harvest play_round();

 private:
  struct Account {
    std::unique_ptr<Searcher> searcher;
    Work credit = 0;                   ///< Negative after a step that ran over.
    Work idle = 0;                     ///< Since its last gain.
    std::optional<double> best_score;  ///< When it last rose notably.
  };

  double share_of(const Account& account) const;
  /// Writes off idle work, the more the larger the factor by which the best score has risen.
  void forgive(double gain);
  bool is_live(const Account& account) const;
  bool may_follow_up(const Account& account, Work spent = 0) const;
  /// With its step, after so much work.
  bool goes_on(const Account& account, Work spent) const;
  std::vector<Account*> due_accounts();
  bool is_any_live() const;
  void score(Account& account, Entry& entry) const;
  Harvest take_step(Account& account) const;

  SearchLog& log_;
  Scorer score_;
  double effort_;  ///< Multiplies all patience, until the leader is exact.
  std::vector<Account> accounts_;
  bool is_following_up_ = false;  ///< In this round, and nothing else.
  Work quantum_ = settings::kFirstQuantum;
  double best_score_ = 0;
  std::optional<Work> idle_if_exact_;  ///< What the doubt about an exact leader is worth.
  bool is_hopeless_ = false;           ///< A likeness leads, on a figure with little detail.
  double gained_score_ = 0;            ///< The best when it last rose notably.
  Work idle_ = 0;                      ///< All the work that no gain has made up for.
};

}  // namespace ifsfit
