// A camera adds a homography. Affine maps absorb six of its eight numbers, and the other two are
// the **slant**: a point p from the figure's middle is seen at p / (1 + h·p).
#pragma once

#include <opencv2/core.hpp>

#include "search/core/context.hpp"

namespace ifsfit {

inline cv::Matx33d matrix_of(const Affine& m) { return {m.a, m.b, m.e, m.c, m.d, m.f, 0, 0, 1}; }

struct SlantFit {
  cv::Matx33d to_seen = cv::Matx33d::eye();  ///< From the pixels of the figure without it.
  double size = 0;
};

/// The slant under which one of the `codes` best draws the ink, if it pays. They are in its pixels.
SlantFit fit_slant(Backend& backend, const Mask& ink, const std::vector<Code>& codes,
                   SearchLog& log);

}  // namespace ifsfit
