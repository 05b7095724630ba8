// A Julia set that the chaos game drew in dots. The game starves the inner spirals, so no drawing
// by escape time is quite like it. But the power, plus the constant, takes every dot to another.
#pragma once

#include "julia/search/placing.hpp"

namespace ifsfit {

/// How far from the ink the images of its own pixels fall.
PlacingErrors strays_from(const cv::Mat1b& ink);

}  // namespace ifsfit
