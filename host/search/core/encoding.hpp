// Codes as the vectors that optimisers move, and their errors.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "optimise/problem.hpp"
#include "search/core/context.hpp"

namespace ifsfit {

/// Six coefficients for each map.
Vector flatten(const Code& code);

/// With probabilities by area.
Code unflatten(const Vector& position);

/// Where and how codes are scored.
struct Scoring {
  const Level& level;
  Walk walk;
  std::function<double(const Counts&)> error;
};

/// What leaves the picture counts against a code, and mismatches are a share of the ink.
Scoring scoring_against_ink(const Level& level, const Walk& walk, Fitness fitness);

/// A code for a position, or nothing if it is infeasible.
using Decoder = std::function<std::optional<Code>(const Vector&)>;

/// The shape error of each position's code.
Objective shape_objective(SearchContext& context, const Scoring& scoring, const Decoder& decode);

/// Counts each iteration, and publishes each better position.
Monitor publishing_monitor(SearchContext& context, const Scoring& scoring, const Decoder& decode);

}  // namespace ifsfit
