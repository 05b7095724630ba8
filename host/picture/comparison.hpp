// How alike two figures are, and pictures that show it.
#pragma once

#include <cstdint>
#include <opencv2/core.hpp>

#include "ifsfit/measures.hpp"
#include "picture/ink.hpp"

namespace ifsfit {

cv::Mat1b contrast_with(const Picture& picture, Color background);

/// Its ink is all in the region that differs from the background.
Figure figure_against(Picture picture, Color background, Rectangle region);

/// The two must be equal in size, and `original` must have ink.
Measures measure(const Figure& original, const Figure& other);

/// The peak signal-to-noise ratio within the region, as both pictures show on this paper.
double decibels_between(const Picture& first, const Picture& second, Color paper, Rectangle region);

/// Common ink in grey, the original's own in blue, and the other's own in red.
Pixel overlay_color(bool in_original, bool in_other);

/// As overlay_picture, but in shades: each figure counts as far as it stands out.
Picture shaded_overlay(const Figure& original, const Figure& other, Color background);

/// Shares of ink that are more than a pixel from the other's.
struct Unexplained {
  double missed = 0, stray = 0;
  std::string where;  ///< Such as "at the top left", if most of what is missed lies together.
};

Unexplained unexplained(const Mask& original, const Mask& drawn);

/// Adds to `ink` the `erased` pixels that lie on or next to the drawing.
void restore_ink(Mask& ink, const Mask& erased, const Mask& drawn);

}  // namespace ifsfit
