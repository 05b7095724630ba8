// Weighted set cover: which few of some maps' copies cover the ink at the least cost.
#pragma once

#include <span>
#include <vector>

#include "search/outline/footprint.hpp"

namespace ifsfit {

/// The cost of a cover, in probes: what it leaves, plus these.
struct CoverPrices {
  double per_outside, per_map;
  Coloring coloring;
  std::size_t most_maps;
  double most_area = 1;  ///< Of a map's copy. A nearly solid figure hides large false ones.
};

/// Indices of footprints.
using Choice = std::vector<std::size_t>;

/// Add, drop and swap moves, with restarts, from the choice `start`.
Choice cheapest_cover(const ProbeSet& all, std::span<const Footprint* const> footprints,
                      Choice start, const CoverPrices& prices, Random& random);

}  // namespace ifsfit
