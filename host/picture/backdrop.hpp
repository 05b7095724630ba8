// The background of a region, and what stands out from it.
#pragma once

#include <opencv2/core.hpp>
#include <optional>

#include "ifsfit/picture.hpp"
#include "picture/ink.hpp"

namespace ifsfit {

/// OpenCV's view of a mask's own memory.
inline cv::Mat1b as_matrix(const Mask& mask) {
  return {mask.height, mask.width, const_cast<std::uint8_t*>(mask.values.data())};
}

/// A region, split into background and ink.
struct Layer {
  cv::Rect region;
  Pixel background;   ///< Alpha 0 if it is transparent.
  cv::Mat1b ink;      ///< As large as the region; 0 or 255.
  cv::Mat1b tinted;   ///< The ink, and what differs from the background too faintly to be ink.
  int strongest = 0;  ///< The greatest difference from the background.
  bool is_photograph = false;
};

/// Takes the commonest colour on the region's rim as its background, unless `options` has one.
Layer split_region(const Picture& picture, cv::Rect region, const InkOptions& options);

/// The side of the largest square in which every pixel is ink, or every pixel is not.
int largest_square(const cv::Mat1b& ink, bool of_ink);

}  // namespace ifsfit
