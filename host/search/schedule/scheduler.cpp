#include "search/schedule/scheduler.hpp"

#include <tbb/task_arena.h>

#include "model/parallel.hpp"

namespace ifsfit {

using namespace settings;

double Scheduler::share_of(const Account& account) const {
  if (account.searcher->bid().keeps_full_share) return 1;
  // One that has yet to show anything can wait for as long as the others gain.
  if (!account.best_score) return std::clamp(idle_ / kBrief, kLeastShare, 1.0);
  if (best_score_ <= 0) return 1;
  return std::clamp(*account.best_score / best_score_, kLeastShare, 1.0);
}

bool Scheduler::is_live(const Account& account) const {
  const Searcher& searcher = *account.searcher;
  const Bid bid = searcher.bid();
  // A reading that does not lead has to prove itself quickly, above all if it did not come first.
  const Work patience = searcher.leads()
                            ? bid.patience
                            : std::min(bid.patience, searcher.reading().is_first ? kFair : kBrief);
  Work most_idle = std::max(patience, kMostIdle);
  if (is_hopeless_ && patience != kToTheEnd) most_idle = kMostIdleIfHopeless;
  if (idle_if_exact_ && !bid.finishes) most_idle = *idle_if_exact_;
  const double effort = idle_if_exact_ ? 1 : effort_;
  return account.idle / effort < patience && idle_ / effort < most_idle;
}

bool Scheduler::is_any_live() const {
  return std::ranges::any_of(accounts_, [&](const Account& one) { return is_live(one); });
}

bool Scheduler::has_work(const Leaderboard& board) {
  best_score_ = board.best_score();
  is_hopeless_ = board.leader().blend && board.leader().reading->target.is_smooth();
  if (const Verdict& verdict = board.verdict(); verdict.has_exact_shape()) {
    if (!idle_if_exact_) idle_ = 0;
    idle_if_exact_ = kMostIdleIfExact *
                     std::pow(std::max(0.0, verdict.doubt() - kLeastDoubt) / (1 - kLeastDoubt), 2);
  } else {
    idle_if_exact_.reset();
  }
  for (const Account& account : accounts_) account.searcher->notice(board);
  return is_any_live();
}

bool Scheduler::may_follow_up(const Account& account, Work spent) const {
  return account.searcher->bid().follows_up && spent < account.credit + kMostAdvance &&
         is_live(account);
}

bool Scheduler::goes_on(const Account& account, Work spent) const {
  return is_following_up_ ? may_follow_up(account, spent)
                          : spent < account.credit && is_live(account);
}

std::vector<Scheduler::Account*> Scheduler::due_accounts() {
  std::vector<Account*> due;
  for (Account& account : accounts_) {
    if (may_follow_up(account)) due.push_back(&account);
  }
  is_following_up_ = !due.empty();
  if (is_following_up_) return due;
  while (due.empty() && is_any_live()) {
    for (Account& account : accounts_) {
      if (!is_live(account)) continue;
      account.credit += quantum_ * share_of(account) * account.searcher->bid().weight;
      if (account.credit > account.searcher->bid().wait) due.push_back(&account);
    }
  }
  quantum_ = std::min(quantum_ * kQuantumGrowth, kWidestQuantum);
  return due;
}

void Scheduler::score(Account& account, Entry& entry) const {
  if (!entry.is_scored) entry.score = score_(account.searcher->context(), entry.hypothesis);
  if (entry.score <= (1 + kNotableScoreGain) * account.best_score.value_or(-1)) return;
  account.best_score = entry.score;
  if (entry.score > kContending * best_score_) account.idle = 0;
}

Harvest Scheduler::take_step(Account& account) const {
  Searcher& searcher = *account.searcher;
  SearchLog& log = searcher.context().log;
  log = log_.branch();
  Harvest harvest;
  // What it waited for is no reason to hold up this round.
  account.credit = std::min(account.credit, quantum_ * searcher.bid().weight);
  const Work idle_before = account.idle;
  try {
    do {
      log.check();
      searcher.advance();
      account.idle = idle_before + log.work();
    } while (!searcher.yields() && goes_on(account, log.work()));
  } catch (...) {
    harvest.interruption = std::current_exception();
  }
  account.credit = std::min(0.0, account.credit - log.work());

  // What a step has found is kept, however late it is.
  log.allow_ending(false);
  try {
    Findings findings = searcher.take_findings();
    if (findings.has_progress) account.idle = 0;
    log.enter("score");
    for (Entry& entry : findings.entries) {
      if (!entry.is_start) score(account, entry);
    }
    static_cast<Findings&>(harvest) = std::move(findings);
  } catch (...) {
    harvest.interruption = std::current_exception();
  }
  log.enter(log.phase());
  return harvest;
}

void Scheduler::forgive(double gain) { idle_ *= std::pow(gain, -kForgiveness); }

Harvest Scheduler::play_round() {
  const std::vector<Account*> due = due_accounts();
  std::vector<Harvest> steps(due.size());
  parallel_tasks(due.size(), [&](std::size_t index) {
    // A thread that waits within one step must not take up another whole step meanwhile.
    tbb::this_task_arena::isolate([&] { steps[index] = take_step(*due[index]); });
  });

  Harvest all;
  std::vector<SearchLog> logs;
  for (Harvest& step : steps) {
    logs.push_back(due[logs.size()]->searcher->context().log);
    std::ranges::move(step.entries, std::back_inserter(all.entries));
    std::ranges::move(step.readings, std::back_inserter(all.readings));
    if (step.interruption) all.interruption = step.interruption;
  }
  for (const SearchLog& log : logs) idle_ += log.work();
  if (std::ranges::any_of(steps, &Harvest::has_progress)) forgive(1 + kNotableScoreGain);
  for (const Entry& entry : all.entries) {
    if (entry.score > (1 + kNotableScoreGain) * gained_score_)
      forgive(entry.score / std::exchange(gained_score_, entry.score));
  }
  log_.absorb(logs);
  return all;
}

}  // namespace ifsfit
