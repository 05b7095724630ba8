// The Luus-Jaakola local search, a batch of trials at a time.
#pragma once

#include "optimise/problem.hpp"

namespace ifsfit {

struct LuusJaakolaSettings {
  int iterations = 0;
  int trials = 16;         ///< In each iteration.
  double first_range = 1;  ///< Trials lie within this distance along each axis.
  double last_range = 0;
  double shrink = 0.95;  ///< After an iteration that found nothing better.
};

Trial luus_jaakola(const Objective& objective, const Vector& start,
                   const LuusJaakolaSettings& settings, Random& random, const Monitor& monitor);

}  // namespace ifsfit
