// The paper's IMCH GA-PSO: a swarm on the geometry and a GA on the colours, each fed by the other,
// with moves on the number of maps.
#pragma once

#include <vector>

#include "search/encoding.hpp"
#include "search/moves.hpp"

namespace ifsfit {

/// With `arena.as_published`, it runs as the paper does: random palettes, Eq. 9 enforced, every
/// better code published. Otherwise the palettes start from the clusters' colours, maps have a
/// price, and a particle is aligned after its map count has changed. Returns the best code.
Code run_coupled_swarm(Workshop& workshop, const Arena& arena, const std::vector<Code>& starts,
                       const MapSource& new_maps);

}  // namespace ifsfit
