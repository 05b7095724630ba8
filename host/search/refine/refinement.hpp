// The last local search on a figure's outline.
#pragma once

#include "search/core/context.hpp"

namespace ifsfit {

/// Polls about a code that is already exact gain nothing that its alignment does not.
enum class Polls { kSome, kNone };

/// Lowers the mismatches of a drawing of so many points. Probabilities and colours stay.
Code refine(SearchContext& context, const Code& code, std::int64_t points, Polls polls);

}  // namespace ifsfit
