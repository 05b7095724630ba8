// Codes for figures that have no exact one.
#pragma once

#include "search/core/context.hpp"

namespace ifsfit {

/// One map for each k-means cell of the ink, with that cell's moments: a first, rough likeness.
Code tile_ink(const Target& target, int maps, Random& random);

/// Anneals several codes with as many maps as are allowed, changing one or two maps at a time and
/// aligning after each change, on ever finer levels. One chain starts from `seed`.
Code approximate(SearchContext& context, const Code& seed);

}  // namespace ifsfit
