// Simplifies a patch of pixels to a few polygons and strokes.
#pragma once

#include <opencv2/core.hpp>

#include "model/geometry.hpp"
#include "search/trees/settings.hpp"

namespace ifsfit {

/// Rival guesses, in pixels, the plainest first. Parts of the shape may be missing from `marks`, so
/// some guesses are larger than they are. Only their parts and pens are set.
std::vector<Trunk> trunk_shapes(const cv::Mat1b& marks);

/// The marks, and all within so many cells of one.
cv::Mat1b within_reach(const cv::Mat1b& marks, int reach = settings::kCopyTolerance);

}  // namespace ifsfit
