// A picture on the grid on which hypotheses are drawn and held against it.
#pragma once

#include <opencv2/core.hpp>

#include "search/core/context.hpp"
#include "search/hypotheses/hypothesis.hpp"

namespace ifsfit {

/// The sums of squares and products of one patch's details.
struct PatchFit {
  double picture = 0, cross = 0, drawing = 0;

  /// What is left of the picture when the drawing, times `gain`, is taken from it.
  double rest(double gain) const {
    return std::max(0.0, picture - gain * (2 * cross - gain * drawing));
  }
};

struct Band {
  std::vector<PatchFit> patches;
  double details_per_patch = 0;
};

class DetailPicture {
 public:
  /// The colours of the pixels in `box`, as they show on `backdrop`.
  DetailPicture(const Picture& picture, cv::Rect box, Color backdrop);
  /// Levels from 0 to 1, which are 0 on any paper.
  DetailPicture(const cv::Mat1f& levels, cv::Rect box);

  /// Draws the hypothesis, and compares the two in each band, the finest first.
  std::vector<Band> compare(SearchContext& context, const Hypothesis& hypothesis) const;

  /// The sum of the squares of one band's details.
  double energy(int band) const;
  double pixels_per_cell() const { return block_; }

 private:
  void make_field(const cv::Mat& shades, const cv::Scalar& blank);
  Sketch sketch_of(const SearchContext& context, const Hypothesis& hypothesis) const;
  detail::Look look_of(const Hypothesis& hypothesis) const;

  cv::Rect box_;
  int block_;
  Affine to_cells_;       ///< From pixels.
  cv::Matx33f channels_;  ///< From red, green and blue.
  DetailFieldPtr field_;
};

/// The ink's bounding box and a margin, within the picture.
cv::Rect box_about(const cv::Mat1b& ink);

}  // namespace ifsfit
