#include "search/default_method.hpp"

#include "search/evolve/annealing.hpp"
#include "search/schedule/scheduler.hpp"
#include "search/searchers/roster.hpp"
#include "search/settings.hpp"

namespace ifsfit {
namespace {

constexpr int kLastNumber = 1'000'000;  ///< No other searcher has it.

/// The user's model, or else a rough likeness that any other beats.
Entry first_entry(const Workshop& workshop, const ReadingPtr& first, SearchLog& log) {
  SearchContext context(workshop.backend, first->target, workshop.parameters, log,
                        workshop.options.seed);
  if (!first->start) {
    const int maps = workshop.parameters.maps.least;
    Code tiles = tile_ink(first->target, maps, context.random);
    context.restrict_maps(tiles);
    return {{{.maps = tiles}, first}, -1};
  }
  Hypothesis given{first->target.placed(workshop.options.init.value_or(Model{})), first};
  context.restrict_maps(given.maps);
  given.tone.reset();
  given.blend.reset();
  return {given, workshop.judge.score(context, given)};
}

}  // namespace

Leaderboard make_leaderboard(const Workshop& workshop, SearchLog& log) {
  return {log,
          [&](const Entry& entry) {
            const Hypothesis& leader = entry.hypothesis;
            // A leader is judged even if the time is up, since it is then the result.
            const bool might_end = log.allow_ending(false);
            SearchContext context(workshop.backend, leader.reading->target, workshop.parameters,
                                  log, workshop.options.seed);
            Leaderboard::Review review{workshop.judge.verdict(context, leader, entry.score),
                                       counts_of(context, leader, context.target.fine())};
            log.allow_ending(might_end);
            return review;
          },
          std::bind_front(&Judge::is_telling, &workshop.judge)};
}

void run_default_method(const Workshop& workshop, const ReadingPtr& first, Leaderboard& board,
                        SearchLog& log, const std::function<bool()>& finds_other_figure) {
  const auto new_scheduler = [&] {
    return Scheduler(log, std::bind_front(&Judge::score, &workshop.judge),
                     workshop.parameters.effort);
  };
  int made = 0;
  const auto enlist_for = [&](Scheduler& scheduler, const ReadingPtr& reading) {
    for (const auto& [name, make] : roster_for(workshop, *reading)) {
      SearcherPtr searcher = make(workshop, reading, made + 1);
      if (!searcher) continue;
      // One that is left out still takes its number, so the others keep their random streams.
      ++made;
      if (workshop.parameters.uses(name)) scheduler.enlist(std::move(searcher));
    }
  };
  const auto play_round = [&](Scheduler& scheduler) {
    Harvest harvest = scheduler.play_round();
    board.merge(std::move(harvest.entries));
    if (harvest.interruption) std::rethrow_exception(harvest.interruption);
    for (const ReadingPtr& reading : harvest.readings) enlist_for(scheduler, reading);
  };

  log.enter("score");
  board.merge({first_entry(workshop, first, log)});
  SearcherPtr painter = make_last_painter(workshop, first, kLastNumber);
  const auto wants_likeness = [&] {
    const Verdict& verdict = board.verdict();
    return painter && !verdict.has_exact_shape() &&
           !(verdict.is_near() && workshop.judge.is_telling(board.leader()));
  };
  Scheduler search = new_scheduler();
  enlist_for(search, first);
  while (search.has_work(board) && log.work() < settings::kWorkBeforeOtherFigures)
    play_round(search);
  if (!board.verdict().has_exact_shape() && finds_other_figure()) return;
  while (search.has_work(board) &&
         !(log.share_used() > settings::kLatestLikeness && wants_likeness()))
    play_round(search);
  const bool was_cut_short = search.has_work(board);
  if (wants_likeness()) {
    Scheduler last = new_scheduler();
    last.enlist(std::move(painter));
    while (last.has_work(board)) play_round(last);
  }
  if (was_cut_short) throw SearchEnded{log.nearer_limit()};
}

}  // namespace ifsfit
