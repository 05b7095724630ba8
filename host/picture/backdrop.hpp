// The background of a region, and what stands out from it.
#pragma once

#include <opencv2/core.hpp>
#include <optional>

#include "ifsfit/picture.hpp"
#include "picture/ink.hpp"

namespace ifsfit {

/// OpenCV's view of a mask's or a picture's own memory.
inline cv::Mat1b as_matrix(const Mask& mask) {
  return {mask.height, mask.width, const_cast<std::uint8_t*>(mask.values.data())};
}

inline cv::Mat4b as_matrix(const Picture& picture) {
  return cv::Mat(picture.height, picture.width, CV_8UC4, const_cast<Pixel*>(picture.pixels.data()));
}

inline cv::Rect rect_of(const Rectangle& box) { return {box.x, box.y, box.width, box.height}; }

/// A region, split into background and ink.
struct Layer {
  cv::Rect region;
  Pixel background;   ///< Alpha 0 if it is transparent.
  cv::Mat1b ink;      ///< As large as the region; 0 or 255.
  cv::Mat1b tinted;   ///< The ink, and what differs from the background too faintly to be ink.
  int strongest = 0;  ///< The greatest difference from the background.
  bool is_photograph = false;
};

std::vector<Pixel> rim_of(const Picture& picture, cv::Rect region);

/// Takes the commonest colour on the region's rim as its background, unless `options` has one.
Layer split_region(const Picture& picture, cv::Rect region, const InkOptions& options);

/// The side of the largest square in which every pixel is ink, or every pixel is not.
int largest_square(const cv::Mat1b& ink, bool of_ink);

/// The same against a background that is known.
Layer split_against(const Picture& picture, cv::Rect region, Pixel background,
                    std::optional<int> threshold);

/// How far each of the region's pixels is from the background.
cv::Mat1b contrast_in(const Picture& picture, cv::Rect region, Pixel background);

/// The commonest value in the fullest cell of a coarse histogram, which noise cannot scatter.
Pixel commonest(const std::vector<Pixel>& pixels);

/// The edges that the marked pixels reach.
CutSides sides_met(const cv::Mat1b& inside);

/// The crop, or the whole picture. Throws an InputError if the options do not suit the picture.
cv::Rect checked_region(const Picture& picture, const InkOptions& options);

/// `before` is the layer's ink before clutter was erased from it, if any was.
Ink ink_of(const Picture& picture, const Layer& layer, const cv::Mat1b& before);

inline int brightness(Pixel pixel) { return (pixel.r + pixel.g + pixel.b) / 3 * pixel.a / 255; }

/// How far each pixel of the box stands out from the paper on which the ink lies.
cv::Mat1b contrast_to_paper(const Picture& picture, const Ink& ink, cv::Rect box);

}  // namespace ifsfit
