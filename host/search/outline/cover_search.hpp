// The search for an exact code. Every true map sends the ink into itself on its own, so maps are
// proposed one at a time, and the fewest that cover the picture are chosen.
#pragma once

#include "search/core/ranking.hpp"
#include "search/outline/pool.hpp"

namespace ifsfit {

/// Runs rounds until the best code has stood for long enough, given how good it is.
void search_covers(SearchContext& context, const Coverage& coverage, Pool& pool,
                   CandidateRanking& ranking);

}  // namespace ifsfit
