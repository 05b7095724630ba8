// How much a figure shows.
#pragma once

#include <opencv2/core.hpp>

#include "picture/ink.hpp"

namespace ifsfit {

/// Of polygons that follow the outlines of the marks, and those of their holes.
int corners_about(const cv::Mat1b& marks);

/// The share of the picture's edges that lie along this ink.
double share_of_edges(const Picture& picture, const Ink& ink);

/// It is a plain block between the edges of a panel, as a flag's stripe is, and no figure on it.
bool is_part_of_layout(const Ink& ink);

}  // namespace ifsfit
