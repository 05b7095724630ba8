// Our own method: searchers propose, one score decides, and a scheduler spends the work.
#pragma once

#include "search/hypotheses/score.hpp"
#include "search/schedule/searcher.hpp"

namespace ifsfit {

/// An empty board whose leaders are judged on the workshop's back end, and recorded in `log`.
Leaderboard make_leaderboard(const Workshop& workshop, SearchLog& log);

/// Searches until every searcher is spent, or throws SearchEnded or DeviceError. However it ends,
/// the board's leader, if it has one, is the result.
/// `finds_other_figure` is asked once, if an exact code is slow to come. True ends the search.
void run_default_method(const Workshop& workshop, const ReadingPtr& first, Leaderboard& board,
                        SearchLog& log, const std::function<bool()>& finds_other_figure);

}  // namespace ifsfit
