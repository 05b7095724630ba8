// Codes as the vectors that optimisers move, and their errors.
#pragma once

#include <functional>
#include <vector>

#include "optimise/problem.hpp"
#include "search/core/context.hpp"

namespace ifsfit {

/// Six coefficients for each map.
Vector flatten(const Code& code);

/// With probabilities by area.
Code unflatten(const Vector& position);
/// The same, in memory that is already there.
void unflatten(const Vector& position, Code& code);

/// Where and how codes are scored.
struct Scoring {
  const Level& level;
  Walk walk;
  std::function<double(const Counts&)> error;
};

/// What leaves the picture counts against a code, and mismatches are a share of the ink.
Scoring scoring_against_ink(const Level& level, const Walk& walk, Fitness fitness);

/// The shape error of each code, which is infinite for one that is not allowed.
Vector shape_errors(SearchContext& context, const Scoring& scoring, const std::vector<Code>& codes,
                    const std::function<bool(const Code&)>& is_allowed);

}  // namespace ifsfit
