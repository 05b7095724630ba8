// Draws a trunk, or a start shape, under the compositions of a code's maps.
#pragma once

#include <functional>
#include <opencv2/core.hpp>

#include "backend/backend.hpp"
#include "ifsfit/picture.hpp"
#include "model/extent.hpp"
#include "model/rule.hpp"

namespace ifsfit {

/// One copy of the trunk.
struct Limb {
  Affine to_pixels;
  int map = -1;  ///< The innermost of its maps.
  int placement = 0;
  bool is_backwards = false;
};

/// One thing that is drawn for a limb.
struct Mark {
  enum Role {
    kShape,  ///< Its copy of the trunk.
    kTip,    ///< It stands for all that grows on it.
    kJoin,   ///< In a filling curve, the line that leads into it.
  };
  std::span<const Limb> path;  ///< From the trunk to the limb.
  Role role;
  Point from = {}, to = {};  ///< Of a join, in pixels.
};

class Tree {
 public:
  using Visitor = std::function<void(const Mark&)>;
  static constexpr double kSmallestTwigPixels = 2;

  /// Growth ends early where twigs are smaller than `tip_pixels`, or where there would be more than
  /// `most_limbs` in view, or where they would paint every pixel very many times.
  Tree(const Model& model, const Affine& to_pixels, cv::Size size, std::size_t most_limbs,
       double tip_pixels = kSmallestTwigPixels);

  /// All that may be in view, in the order of the maps.
  void for_each_mark(const Visitor& visit) const;
  /// In pixels.
  double pen_of(const Limb& limb) const;
  /// The size at which growth ends.
  double tip_pixels() const { return tip_pixels_; }
  std::size_t limbs() const { return limbs_; }

  struct Drawing {
    cv::Mat1f coverage;  ///< From 0 to 1.
    cv::Mat1w owners;    ///< 1 + the outermost map of the limb that covers most, or 0.
    cv::Mat3b colors;    ///< Of the limb that covers most, if a painter was given.
  };
  using Painter = std::function<Color(std::span<const Limb> path)>;
  Drawing draw(Backend& backend, const Painter& painter = nullptr,
               const Watch& watch = nullptr) const;
  /// The pixels of which over a quarter is covered.
  cv::Mat1b ink(Backend& backend) const;
  /// For each pixel, the least depth at which it is half covered, or 255.
  cv::Mat1b depths(Backend& backend) const;

  /// `visit` is called for each of its limbs in turn.
  PaintScene scene(const Visitor& visit = nullptr) const;
  /// About how many pixels are painted, each as often as it is.
  double painted() const { return painted_; }

 private:
  struct Growth {
    std::size_t limbs_left;
    double pixels_left;
    Visitor visit;
    std::vector<Limb> path = {};
    std::optional<Point> line_end = std::nullopt;  ///< Of a filling curve so far.
  };
  /// Both return false once nothing is left.
  bool grow_all(Growth& growth) const;
  bool grow(Growth& growth) const;
  bool grow_branches(Growth& growth) const;
  void join(Growth& growth) const;
  double pixels_of(const Limb& limb) const;

  Code code_;
  Trunk trunk_;
  std::vector<Affine> placements_;
  Ancestry ancestry_;  ///< Empty without a rule.
  Affine to_pixels_;
  cv::Size size_;
  Box bounds_;
  std::vector<std::array<Point, 2>> ends_;  ///< Of a filling curve, for each depth.
  double tip_pixels_;
  double lines_ = 0, perimeter_ = 0, area_ = 0;  ///< Of the trunk.
  std::size_t limbs_ = 0;
  double painted_ = 0;
};

/// From the words that a back end has painted, and what is known of each limb.
Tree::Drawing drawing_of(std::span<const std::uint32_t> words, cv::Size size,
                         std::span<const std::uint16_t> owners, std::span<const Color> colors);

/// The colour of each limb of a model with a trunk.
Tree::Painter painter_of(const Model& model);

/// For a model with a trunk, in its view, at this depth.
Tree tree_in_view(const Model& model, int depth);
Tree::Drawing draw_tree(Backend& backend, const Model& model, int depth,
                        const Watch& watch = nullptr);

/// In the model's colours.
Picture tree_picture(const Model& model, const Tree::Drawing& drawing, bool is_transparent = false);

}  // namespace ifsfit
