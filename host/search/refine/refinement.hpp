// The last local search, on the drawing's mismatches.
#pragma once

#include "search/core/encoding.hpp"

namespace ifsfit {

/// Runs MADS or Luus-Jaakola, as the parameters say, and publishes each better code. The
/// probabilities and colours stay as they are.
Code refine(SearchContext& context, const Scoring& scoring, const Code& code);

}  // namespace ifsfit
