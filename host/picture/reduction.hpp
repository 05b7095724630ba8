// A smaller copy of a picture, for when there is no time for all of its pixels.
#pragma once

#include "ifsfit/fit_options.hpp"

namespace ifsfit {

/// A copy with at most `most_pixels`; the options that are in pixels are changed to suit it. Each
/// pixel is the mean of those in its block that are not paper, so dots and thin lines keep their
/// colour.
Picture reduced_to(double most_pixels, const Picture& picture, FitOptions& options);

}  // namespace ifsfit
