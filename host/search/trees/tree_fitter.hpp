// Fits a tree, or a stage, by drawing it. Both pictures are blurred, and their difference is
// explained by moving the drawing's edges, which follow from the maps and the trunk's corners.
#pragma once

#include "render/tree.hpp"
#include "search/core/context.hpp"

namespace ifsfit {

/// In the search's plane.
struct TreeFit {
  Code code;
  Trunk trunk;
  double error = std::numeric_limits<double>::infinity();  ///< At the blur of its last refinement.

  Model model() const { return {.maps = code, .trunk = trunk}; }
};

/// For each map its six coefficients, and then x and y of each of the trunk's corners.
std::vector<double> unknowns_of(const TreeFit& fit);
void set_unknowns(TreeFit& fit, std::span<const double> unknowns);

/// A point of the trunk, `share` of the way from one corner to another, numbered through all parts.
struct TrunkPlace {
  int from, to;
  double share;
};

/// Adds to `row` how the image of `point` under the limb moves along `direction` with each unknown.
void add_derivatives(const Code& code, std::span<const Limb> path, TrunkPlace place, Point point,
                     Point direction, std::span<double> row);

class TreeFitter {
 public:
  TreeFitter(SearchContext& context, const Picture& picture, const Ink& ink);

  /// From the search's plane to the cells on which it works.
  const Affine& to_cells() const { return to_cells_; }
  const cv::Mat1b& ink() const { return marks_; }

  Tree tree_of(const TreeFit& fit) const;
  Tree::Drawing draw(const TreeFit& fit) const;
  void measure(TreeFit& fit, double blur);
  /// What may change, beside the corners and the pen.
  enum class Freedom { kSimilarities, kSimilaritiesAndDepth, kAll };
  void refine(TreeFit& fit, double blur, Freedom freedom);

 private:
  /// Returns the blurred drawing.
  cv::Mat1f measured(TreeFit& fit) const;
  void use_blur(double blur);
  /// Tells whether the change gained.
  bool try_change(TreeFit& fit, TreeFit changed, cv::Mat1f& drawn) const;
  bool take_step(TreeFit& fit, cv::Mat1f& drawn, bool keeps_similarities) const;

  SearchContext& context_;
  Affine to_cells_;
  cv::Mat1f coverage_, blurred_;
  cv::Mat1b marks_;
  double blur_ = 0;
};

}  // namespace ifsfit
