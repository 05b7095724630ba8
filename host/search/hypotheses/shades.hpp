// Whether a figure's shades are the density of a hypothesis's points.
#pragma once

#include "search/core/context.hpp"
#include "search/hypotheses/hypothesis.hpp"

namespace ifsfit {

/// Pixels of ink, or squares as wide as the blur.
double details_per_map(const Hypothesis& hypothesis);

/// For a reading that has shading. Any tone curve will do, and so will the noise of a sample.
Shades judge_shades(SearchContext& context, const Hypothesis& hypothesis);

/// Whether the ink's dots lie thick and thin about where the hypothesis's points do.
bool resembles_dots(SearchContext& context, const Hypothesis& hypothesis);

/// Gives the hypothesis this tone, unless its reading's shades are only decoration.
void give_tone(SearchContext& context, Hypothesis& hypothesis, const Tone& tone);

}  // namespace ifsfit
