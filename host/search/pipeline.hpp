// A whole fit, with all that its report needs. The public fit() returns a part of this.
#pragma once

#include <string>
#include <vector>

#include "devices/factory.hpp"
#include "ifsfit/fit.hpp"
#include "picture/comparison.hpp"
#include "search/journal.hpp"
#include "search/parameters.hpp"

namespace ifsfit {

/// A picture whose ink and colours have been found: all that can fail for the input's sake.
struct FitInput {
  Parameters parameters;
  Journal journal;
  Figure original;
  Color background;
  ColorClusters clusters;
};

/// The time limit counts from when `clock` started. `options` must outlive the result.
FitInput examine(Picture picture, const FitOptions& options, Stopwatch clock = {});

struct FitRecord {
  FitResult result;
  std::string hardware;
  Figure original;
  ColorClusters clusters;
  Reconstruction reconstruction;
  int iterations = 0;
  std::vector<Milestone> history;
  std::vector<StageTime> stages;
};

/// Runs on the threads of the calling TBB arena.
FitRecord run_fit(FitInput input, const FitOptions& options, Backend& backend);

}  // namespace ifsfit
