// Draws a system as copies of its shape.
#pragma once

#include <functional>
#include <opencv2/core.hpp>

#include "backend/backend.hpp"
#include "model/expand.hpp"
#include "model/extent.hpp"

namespace ifsfit {

/// One thing that is drawn for a limb.
struct Mark {
  enum Role {
    kShape,  ///< Its copy of the shape.
    kTip,    ///< It stands for all that grows on it.
    kJoin,   ///< In a joined shape, the line that leads into it.
  };
  LimbPath path;  ///< From the root to the limb.
  Role role;
  Point from = {}, to = {};  ///< Of a join, in pixels.

  const Limb& limb() const { return path.back(); }
};

class Tree {
 public:
  using Visitor = std::function<void(const Mark&)>;
  static constexpr double kSmallestTwigPixels = 2;

  /// Growth ends early where twigs are smaller than `tip_pixels`, or where there would be more than
  /// `most_limbs` in view, or where they would paint every pixel very many times.
  Tree(System system, const Affine& to_pixels, cv::Size size, std::size_t most_limbs,
       double tip_pixels = kSmallestTwigPixels);

  const System& system() const { return system_; }
  /// All that may be in view, in the order of the maps.
  void for_each_mark(const Visitor& visit) const;
  /// In pixels.
  double pen_of(const Limb& limb) const;
  Color color_of(const Limb& limb) const;
  /// The size at which growth ends.
  double tip_pixels() const { return tip_pixels_; }
  std::size_t limbs() const { return limbs_; }
  /// About how many pixels are painted, each as often as it is.
  double painted() const { return painted_; }

  /// `visit` is called for each of its limbs in turn.
  PaintScene scene(const Visitor& visit = nullptr) const;
  /// The pixels of which over a quarter is covered.
  cv::Mat1b ink(Backend& backend) const;
  /// For each pixel, the least depth at which it is half covered, or 255.
  cv::Mat1b depths(Backend& backend) const;

 private:
  struct Budget {
    std::size_t limbs;
    double pixels;
  };
  enum class Sight { kHidden, kLast, kTip, kGrowing };

  Sight sight_of(const Limb& limb) const;
  /// Returns false if the budget does not last.
  bool grow(Budget& left, const Visitor& visit) const;
  double pixels_of(const Limb& limb) const;

  System system_;
  Affine to_pixels_;
  cv::Size size_;
  Box bounds_;
  std::vector<std::vector<LineEnds>> ends_;  ///< Of a joined shape; see line_ends.
  double tip_pixels_;
  double lines_ = 0, perimeter_ = 0, area_ = 0;  ///< Of the shape.
  std::size_t limbs_ = 0;
  double painted_ = 0;
};

/// The attractor's convex hull, less the corners that lie within this share of its perimeter.
TrunkPart hull_of(const Code& code, double tolerance);

}  // namespace ifsfit
