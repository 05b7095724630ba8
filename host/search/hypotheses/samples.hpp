// Dots and points are a sample of an attractor: they miss most of it, and a few may stray.
#pragma once

#include "search/core/context.hpp"
#include "search/hypotheses/hypothesis.hpp"

namespace ifsfit {

/// Whether the ink lies on this attractor, but for a few scattered strays. `most_error` is the
/// share of the ink's edge cells that may be unexplained all the same.
bool holds_dots(SearchContext& context, const Hypothesis& hypothesis, double most_error);

/// Whether it does, and also leaves no more of the attractor empty than a sample would.
bool is_sample_of(SearchContext& context, const Hypothesis& hypothesis, double most_error);

}  // namespace ifsfit
