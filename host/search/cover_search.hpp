// The search for an exact code. Every true map sends the ink into itself on its own, so maps are
// proposed one at a time, and the fewest that cover the picture are chosen.
#pragma once

#include "search/contest.hpp"
#include "search/pool.hpp"

namespace ifsfit {

/// Runs rounds until the best code has stood for long enough, given how good it is.
void search_covers(Workshop& workshop, const Surveyor& surveyor, Pool& pool, Contest& contest);

}  // namespace ifsfit
