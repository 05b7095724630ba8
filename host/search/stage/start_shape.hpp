// Guesses at the shape from which a stage was grown.
#pragma once

#include "search/trees/tree_fitter.hpp"

namespace ifsfit {

/// The hull of the attractor, filled and in outline. These need the maps to be only roughly right.
std::vector<TreeFit> stages_on_hull(const TreeFitter& fitter, const Code& code, int rounds);

/// The shapes that the ink has in common on all leaves.
std::vector<TreeFit> stages_on_common_shape(SearchContext& context, const TreeFitter& fitter,
                                            const Code& code, int rounds);

/// How much smaller than the whole its leaves are after one round, at most.
double leaf_ratio(const Code& code);

}  // namespace ifsfit
