// Adaptive step size random search: the local search of the memetic cuckoo search.
#pragma once

#include <span>

#include "optimise/problem.hpp"

namespace ifsfit {

struct AssrsSettings {
  double first_step = 0.1;
  double growth = 1.5;       ///< The larger of the two steps tried; also the factor of shrinking.
  int patience = 10;         ///< Failures in a row before the step shrinks.
  double least_step = 1e-3;  ///< Below this the step starts over, to escape a local optimum.
};

/// A point with the state of its own search, which goes wherever the point goes.
struct Climber : Trial {
  double step = 0;  ///< 0 until it has searched.
  int failures = 0;
};

/// One iteration: each point tries a move of its step size and a larger one, all in one batch.
void assrs_step(const Problem& problem, const AssrsSettings& settings, std::span<Climber> points,
                Random& random);

}  // namespace ifsfit
