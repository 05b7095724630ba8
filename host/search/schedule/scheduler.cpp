#include "search/schedule/scheduler.hpp"

#include <tbb/task_arena.h>

#include "model/parallel.hpp"
#include "search/hypotheses/settings.hpp"

namespace ifsfit {

using namespace settings;

double Scheduler::share_of(const Account& account, const Leaderboard& board) const {
  if (account.searcher->bid(board).keeps_full_share) return 1;
  // One that has yet to show anything can wait for as long as the others gain.
  if (!account.best_score) return std::clamp(idle_ / kBrief, kLeastShare, 1.0);
  if (board.best_score() <= 0) return 1;
  return std::clamp(*account.best_score / board.best_score(), kLeastShare, 1.0);
}

bool Scheduler::is_live(const Account& account, const Leaderboard& board) const {
  const Work patience = account.searcher->bid(board).patience;
  return account.idle < patience && idle_ < std::max(patience, kMostIdle);
}

bool Scheduler::has_work(const Leaderboard& board) const {
  return std::ranges::any_of(accounts_, [&](const Account& one) { return is_live(one, board); });
}

std::vector<Scheduler::Account*> Scheduler::due_accounts(const Leaderboard& board) {
  std::vector<Account*> due;
  while (due.empty() && has_work(board)) {
    for (Account& account : accounts_) {
      if (!is_live(account, board)) continue;
      account.credit += quantum_ * share_of(account, board);
      if (account.credit > account.searcher->bid(board).wait) due.push_back(&account);
    }
  }
  quantum_ = std::min(quantum_ * kQuantumGrowth, kWidestQuantum);
  return due;
}

Harvest Scheduler::take_step(Account& account, const Leaderboard& board) const {
  Searcher& searcher = *account.searcher;
  SearchLog& log = searcher.context().log;
  log = log_.branch();
  Harvest harvest;
  // What it waited for is no reason to hold up this round.
  account.credit = std::min(account.credit, quantum_);
  const Work idle_before = account.idle;
  try {
    do {
      log.check();
      searcher.advance(board);
      account.idle = idle_before + log.work();
    } while (log.work() < account.credit && !searcher.yields() && is_live(account, board));
  } catch (...) {
    harvest.interruption = std::current_exception();
  }
  account.credit = std::min(0.0, account.credit - log.work());

  // What a step has found is kept, however late it is.
  log.allow_ending(false);
  Findings findings = searcher.take_findings();
  harvest.readings = std::move(findings.readings);
  harvest.starts = std::move(findings.starts);
  harvest.has_progress = findings.has_progress;
  if (findings.has_progress) account.idle = 0;
  if (findings.hypothesis) {
    Entry entry{std::move(*findings.hypothesis), 0, searcher.number(), log.phase()};
    log.enter("score");
    try {
      entry.score = score_(searcher.context(), entry.hypothesis);
      if (entry.score > (1 + kScoreNoise) * account.best_score.value_or(-1)) {
        account.best_score = entry.score;
        if (entry.score > kContending * board.best_score()) account.idle = 0;
      }
      harvest.entries.push_back(std::move(entry));
    } catch (...) {
      harvest.interruption = std::current_exception();
    }
  }
  log.enter(log.phase());
  return harvest;
}

void Scheduler::forgive(double gain) { idle_ *= std::pow(gain, -kForgiveness); }

Harvest Scheduler::play_round(const Leaderboard& board) {
  const std::vector<Account*> due = due_accounts(board);
  std::vector<Harvest> steps(due.size());
  parallel_tasks(due.size(), [&](std::size_t index) {
    // A thread that waits within one step must not take up another whole step meanwhile.
    tbb::this_task_arena::isolate([&] { steps[index] = take_step(*due[index], board); });
  });

  Harvest all;
  std::vector<SearchLog> logs;
  for (Harvest& step : steps) {
    logs.push_back(due[logs.size()]->searcher->context().log);
    std::ranges::move(step.entries, std::back_inserter(all.entries));
    std::ranges::move(step.readings, std::back_inserter(all.readings));
    std::ranges::move(step.starts, std::back_inserter(all.starts));
    if (step.interruption) all.interruption = step.interruption;
  }
  for (const SearchLog& log : logs) idle_ += log.work();
  if (std::ranges::any_of(steps, &Harvest::has_progress)) forgive(1 + kScoreNoise);
  for (const Entry& entry : all.entries) {
    if (entry.score > (1 + kScoreNoise) * gained_score_)
      forgive(entry.score / std::exchange(gained_score_, entry.score));
  }
  log_.absorb(logs);
  return all;
}

}  // namespace ifsfit
