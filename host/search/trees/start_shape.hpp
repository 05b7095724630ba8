// From the points that a stage's pieces share to a shape that a model can store.
#pragma once

#include "search/trees/tree_fitter.hpp"

namespace ifsfit {

/// The plainest trunk that draws a stage's start shape, which these points fill.
std::optional<Trunk> start_shape_of(SearchContext& context, TreeFitter& fitter, const Code& code,
                                    int rounds, std::span<const Point> shape);

}  // namespace ifsfit
