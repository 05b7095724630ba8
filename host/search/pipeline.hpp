// A whole fit, with all that its report needs.
#pragma once

#include <string>
#include <vector>

#include "backend/backend.hpp"
#include "ifsfit/fit.hpp"
#include "picture/comparison.hpp"
#include "search/core/search_log.hpp"
#include "search/parameters.hpp"

namespace ifsfit {

/// A picture whose ink and colours have been found: all that can fail for the input's sake.
struct FitInput {
  Parameters parameters;
  SearchLog log;
  Picture picture;
  Ink ink;
  ColorClusters clusters;
};

/// A picture with more cannot be examined, drawn and written within the time limit.
double affordable_pixels(const FitOptions& options);

/// The time limit counts from when `clock` started. `options` must outlive the result.
FitInput examine(Picture picture, const FitOptions& options, Stopwatch clock = {});

/// Runs on the threads of the calling TBB arena.
FitRecord run_fit(FitInput input, const FitOptions& options, Backend& backend);

}  // namespace ifsfit
