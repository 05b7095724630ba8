// The last local search on a figure's outline.
#pragma once

#include "search/core/context.hpp"

namespace ifsfit {

/// Lowers the mismatches of a drawing of so many points. Probabilities and colours stay.
Code refine(SearchContext& context, const Code& code, std::int64_t points);

/// The mismatches of an exact code are mostly the noise of sampling, and would hide the last small
/// steps. So this follows the alignment until it settles, and counts none.
Code refine_exact(SearchContext& context, Code code, std::int64_t points);

}  // namespace ifsfit
