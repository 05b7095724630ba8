// Ink that a drawing lacks is clutter, such as a caption, or else a part that the code has lost,
// such as a fern's stem. What belongs to the figure recurs under its maps.
#pragma once

#include "search/hypotheses/hypothesis.hpp"

namespace ifsfit {

/// It can tell only for plain maps, on a picture that shows all of their points.
bool has_lost_a_part(SearchContext& context, const Hypothesis& hypothesis);

}  // namespace ifsfit
