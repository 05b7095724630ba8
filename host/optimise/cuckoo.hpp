// Cuckoo search (Yang and Deb), its modification (Walton et al.), and the memetic form of that.
#pragma once

#include "optimise/assrs.hpp"
#include "optimise/problem.hpp"

namespace ifsfit {

enum class CuckooVariant { kOriginal, kModified, kMemetic };

struct CuckooSettings {
  CuckooVariant variant = CuckooVariant::kMemetic;
  double discovery = 0.25;  ///< The share of nests that the original search rebuilds.
  double levy_step = 1;     ///< The first step size of the modified searches' flights.
  double abandoned = 0.75;  ///< The share of nests that those rebuild,
  double top = 0.25;        ///< and the share that exchange eggs.
  AssrsSettings local;
  /// The top nests soon gather in one valley. After so many idle iterations the memetic search
  /// builds all nests anew and remembers only the best; 0 never does, as published.
  int restart_after = 60;
};

/// The step size of the flights from abandoned nests, at an iteration from 1.
double levy_step_at(const CuckooSettings& settings, int iteration, int iterations);

Trial cuckoo_search(const Problem& problem, int population, int iterations,
                    const CuckooSettings& settings, Random& random, const Monitor& monitor);

}  // namespace ifsfit
