// The main paper's method: a swarm on the geometry and a GA on the colours, each fed by the other,
// with moves on the number of maps.
#pragma once

#include <optional>

#include "search/core/encoding.hpp"

namespace ifsfit {

/// From a random start. Publishes each better code, and returns the best.
Code run_gapso(SearchContext& context, const Scoring& scoring, const std::optional<Code>& init);

}  // namespace ifsfit
