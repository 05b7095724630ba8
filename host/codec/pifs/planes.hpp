// Pictures as planes of brightness and chroma (JPEG's YCbCr, with chroma at half size).
#pragma once

#include <opencv2/core.hpp>
#include <vector>

#include "ifsfit/picture.hpp"

namespace ifsfit {

bool is_grey(const Picture& picture);

/// One plane, or three. Transparency becomes white.
std::vector<cv::Mat1b> to_planes(const Picture& picture, bool grey);

/// Planes of any size are stretched to `size`.
Picture from_planes(const std::vector<cv::Mat1f>& planes, cv::Size size);

/// Averages when it shrinks, and interpolates when it grows.
cv::Mat stretched(const cv::Mat& plane, cv::Size size);

/// Repeats the last row and column.
cv::Mat padded_to(const cv::Mat& plane, cv::Size size);

}  // namespace ifsfit
