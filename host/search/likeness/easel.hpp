// A picture as the descent through the chaos game needs it: pooled to a few targets, in a plane of
// its own.
#pragma once

#include <opencv2/core.hpp>

#include "backend/likeness_field.hpp"
#include "model/geometry.hpp"
#include "picture/ink.hpp"

namespace ifsfit {

class Easel {
 public:
  Easel(const Picture& picture, const Ink& ink);

  /// The coarsest is 0.
  const LikenessFieldPtr& target(int level) const { return targets_.at(level); }
  const Affine& to_pixels() const { return to_pixels_; }
  bool is_transparent() const { return is_transparent_; }

  struct Spot {
    Point place;
    cv::Vec3f color;  ///< From 0 to 1.
  };
  /// The inked cells of the middle target.
  const std::vector<Spot>& spots() const { return spots_; }
  /// The ink's moments; see moment_frame.
  const Affine& frame() const { return frame_; }
  cv::Vec3f color_near(Point place) const;
  /// Of the zones in which a descent reports its error.
  Box zone(int number) const;

 private:
  void find_spots();

  std::vector<LikenessFieldPtr> targets_;
  Affine to_pixels_, frame_;
  bool is_transparent_ = false;
  std::vector<Spot> spots_;
};

}  // namespace ifsfit
