// Draws a trunk, or a start shape, under the compositions of a code's maps.
#pragma once

#include <functional>
#include <opencv2/core.hpp>

#include "backend/backend.hpp"
#include "ifsfit/picture.hpp"
#include "model/code.hpp"

namespace ifsfit {

/// One copy of the trunk.
struct Limb {
  Affine to_pixels;
  int map = -1;  ///< The innermost of its maps.
};

/// How many lines join the part's points.
inline std::size_t lines_of(const TrunkPart& part) {
  return part.points.size() - (part.kind == PartKind::kStroke ? 1 : 0);
}

class Tree {
 public:
  /// `path` leads from the trunk to a limb. A limb `is_tip` if it stands for all that grows on it.
  using Visitor = std::function<void(std::span<const Limb> path, bool is_tip)>;

  /// Growth ends early where twigs are smaller than a pixel, or where there would be more than
  /// `most_limbs` in view, or where they would paint every pixel very many times.
  Tree(const Model& model, const Affine& to_pixels, cv::Size size, std::size_t most_limbs);

  /// Each limb that is drawn and may be in view.
  void for_each_limb(const Visitor& visit) const;
  /// In pixels.
  double pen_of(const Limb& limb) const;
  std::size_t limbs() const { return limbs_; }

  struct Drawing {
    cv::Mat1f coverage;  ///< From 0 to 1.
    cv::Mat1w owners;    ///< 1 + the outermost map of the limb that covers most, or 0.
    cv::Mat1w depths;    ///< The least at which the pixel is half covered, or UINT16_MAX.
    cv::Mat3b colors;    ///< Of the limb that covers most, if a painter was given.
  };
  using Painter = std::function<Color(std::span<const Limb> path)>;
  /// Is given the scene, and returns what a back end paints of it.
  using Brush = std::function<std::vector<std::uint32_t>(const PaintScene&)>;
  Drawing draw(const Brush& brush, const Painter& painter = nullptr) const;

  /// `visit` is called for each of its limbs in turn.
  PaintScene scene(const Visitor& visit = nullptr) const;
  /// About how many pixels are painted, each as often as it is.
  double painted() const { return painted_; }

 private:
  struct Budget {
    std::size_t limbs;
    double pixels;
  };
  /// Returns false once the budget is spent.
  bool grow(std::vector<Limb>& path, Budget& budget, const Visitor& visit) const;
  double pixels_of(const Limb& limb) const;

  Code code_;
  Trunk trunk_;
  Affine to_pixels_;
  cv::Size size_;
  Box bounds_;
  double tip_pixels_;
  double lines_ = 0, perimeter_ = 0, area_ = 0;  ///< Of the trunk.
  std::size_t limbs_ = 0;
  double painted_ = 0;
};

/// For a model with a trunk, in its view, at this depth.
Tree::Drawing draw_tree(Backend& backend, const Model& model, int depth,
                        const Watch& watch = nullptr);

/// In the model's colours.
Picture tree_picture(const Model& model, const Tree::Drawing& drawing, bool is_transparent = false);

}  // namespace ifsfit
