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

/// Improves several points side by side, each with a step size of its own.
class Assrs {
 public:
  Assrs(const AssrsSettings& settings, std::size_t points);

  /// One iteration: each point tries a move of its step size and a larger one, all in one batch.
  void improve(const Problem& problem, std::span<Trial> points, Random& random);

 private:
  struct Stride {
    double step;
    int failures;
  };
  AssrsSettings settings_;
  std::vector<Stride> strides_;
};

}  // namespace ifsfit
