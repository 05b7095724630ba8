// A stage is the figure that a few rounds of the maps make of a start shape. It is fatter than the
// attractor, so fitting an attractor to it biases the maps; this fits the stage itself.
#pragma once

#include "search/trees/tree_fitter.hpp"

namespace ifsfit {

/// Maps that are nearly similarities are held to be so.
TreeFitter::Freedom freedom_for(const Code& code);

/// From a code that is nearly right. Nothing if no stage of so many rounds explains the ink.
std::optional<TreeFit> fit_stage(SearchContext& context, TreeFitter& fitter, const Code& code,
                                 int rounds);

/// The most rounds after which the leaves are still so large, and not too many.
int deepest_stage(const Target& target, const Code& code, double least_leaf_pixels);

}  // namespace ifsfit
