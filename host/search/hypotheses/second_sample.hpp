// Two samples of one code differ, and the more so the fewer their points.
#pragma once

#include "search/hypotheses/agreement.hpp"

namespace ifsfit {

/// The hypothesis's own game, in dots as large as its reading's, and as much ink. Nothing if
/// that is no sample of points.
std::optional<ContrastPicture> second_sample(SearchContext& context, const Hypothesis& hypothesis);

}  // namespace ifsfit
