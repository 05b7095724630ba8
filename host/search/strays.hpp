// Dots and points are a sample of an attractor, and a few of them may lie off it.
#pragma once

#include "search/hypotheses/hypothesis.hpp"

namespace ifsfit {

/// The share of the dots, or of the points that their shades count, in cells that are not drawn. It
/// is 0 for ink that is no sparse dots.
double stray_share(SearchContext& context, const Hypothesis& hypothesis);

}  // namespace ifsfit
