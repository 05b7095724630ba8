// The default method's swarm, which starts near a good code.
#pragma once

#include "search/core/encoding.hpp"
#include "search/evolve/moves.hpp"

namespace ifsfit {

/// Maps have a price, and a particle is aligned after its map count has changed.
Code run_seeded_swarm(SearchContext& context, const Scoring& scoring,
                      const std::vector<Code>& starts, const MapSource& new_maps);

}  // namespace ifsfit
