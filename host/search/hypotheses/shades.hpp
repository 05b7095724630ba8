// Whether a figure's shades show the density of a hypothesis's points, or only decorate it.
#pragma once

#include "search/hypotheses/hypothesis.hpp"

namespace ifsfit {

/// Gives the hypothesis this tone, unless its reading's shades are only decoration.
void give_tone(SearchContext& context, Hypothesis& hypothesis, const Tone& tone);

}  // namespace ifsfit
