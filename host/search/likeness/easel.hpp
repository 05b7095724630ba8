// A picture as the descent through the chaos game needs it: pooled to targets of any fineness, in a
// plane of its own.
#pragma once

#include <opencv2/core.hpp>

#include "backend/likeness_field.hpp"
#include "model/geometry.hpp"
#include "picture/ink.hpp"

namespace ifsfit {

/// Where a cell of a target lies in the easel's plane.
Point place_of(const LikenessField& target, cv::Point2d cell);

/// A view of that plane.
cv::Mat1f coverage_of(const LikenessField& target);

/// That of the ink in a cell, from 0 to 1.
cv::Vec3f color_in(const LikenessField& target, int cell);

class Easel {
 public:
  /// Both must outlive it.
  Easel(const Picture& picture, const Ink& ink);

  /// With about so many cells on the figure, unless the picture has too few pixels.
  LikenessFieldPtr target(double figure_cells) const;
  const Affine& to_pixels() const { return to_pixels_; }
  bool is_transparent() const { return ink_.is_on_transparency; }
  bool is_photograph() const { return ink_.is_photograph; }

  struct Spot {
    Point place;
    cv::Vec3f color;  ///< From 0 to 1.
  };
  /// A sample of the ink.
  const std::vector<Spot>& spots() const { return spots_; }
  /// The ink's moments; see moment_frame.
  const Affine& frame() const { return frame_; }

 private:
  const Picture& picture_;
  const Ink& ink_;
  cv::Mat1b figure_;
  cv::Rect box_;
  Affine to_pixels_, frame_;
  std::vector<Spot> spots_;
};

}  // namespace ifsfit
