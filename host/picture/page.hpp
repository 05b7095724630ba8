// A page or a screen within a camera's photograph, made to look like a scan.
#pragma once

#include <opencv2/core.hpp>
#include <optional>

#include "ifsfit/picture.hpp"

namespace ifsfit {

struct Page {
  /// The photograph, perhaps smaller, in even light and with plain paper in the place of all else.
  Picture picture;
  Color paper;
  double scale = 1;  ///< From its pixels to the photograph's.
  /// If its four corners show: from the pixels of an upright rectangle to its own.
  std::optional<cv::Matx33d> from_upright;
};

/// Nothing unless the picture has a camera's grain, and most of its detail lies on one smooth
/// ground.
std::optional<Page> page_in(const Picture& photograph);

}  // namespace ifsfit
