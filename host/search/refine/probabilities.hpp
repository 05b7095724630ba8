// Estimates the probabilities, and the number of points, with which a picture was drawn.
#pragma once

#include "search/core/context.hpp"

namespace ifsfit {

/// A chaos game as it was played.
struct Sampling {
  Code code;
  std::int64_t points = 0;
};

/// Matches the amount of ink in every block of the sharp level. Where the ink is solid it tells
/// nothing, and the probabilities stay near those given.
Sampling fit_probabilities(SearchContext& context, const Sampling& start);

}  // namespace ifsfit
