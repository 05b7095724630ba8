// Fits a tree, or a stage, by drawing it. Both pictures are blurred, and their difference is
// explained by moving the drawing's edges, which follow from the maps and the trunk's corners.
#pragma once

#include "model/joints.hpp"
#include "render/tree.hpp"
#include "search/core/context.hpp"

namespace ifsfit {

/// In the search's plane.
struct TreeFit {
  Code code;
  Trunk trunk;
  double error = std::numeric_limits<double>::infinity();  ///< At the blur of its last refinement.
  std::vector<Affine> placements = {};
  bool ends_meet = false;          ///< Its start shape is a line whose ends follow from the maps.
  std::vector<Joint> joints = {};  ///< A refinement keeps them closed.

  Model model() const { return {.maps = code, .trunk = trunk, .placements = placements}; }
  static TreeFit of(const Model& model) {
    return {
        .code = model.maps, .trunk = model.trunk.value_or(Trunk{}), .placements = model.placements};
  }
  /// The error, and a little for each number that it takes to write down.
  double priced_error() const;
};

/// For each map its six coefficients, then x and y of each of the trunk's corners, and then the
/// coefficients of each placement.
std::vector<double> unknowns_of(const TreeFit& fit);
void set_unknowns(TreeFit& fit, std::span<const double> unknowns);

int corners_of(const Trunk& trunk);

/// A point of the trunk, `share` of the way from one corner to another, numbered through all parts.
struct TrunkPlace {
  int from, to;
  double share;
};

/// Adds to `row` how the image of `point` under the limb moves along `direction` with each unknown.
void add_derivatives(const TreeFit& fit, std::span<const Limb> path, TrunkPlace place, Point point,
                     Point direction, std::span<double> row);

class TreeFitter {
 public:
  TreeFitter(SearchContext& context, const Picture& picture, const Ink& ink);

  /// From the search's plane to the cells on which it works.
  const Affine& to_cells() const { return to_cells_; }
  const cv::Mat1b& ink() const { return marks_; }
  const cv::Mat1f& coverage() const { return coverage_; }

  Tree tree_of(const TreeFit& fit) const;
  Tree::Drawing draw(const TreeFit& fit) const;
  void measure(TreeFit& fit, double blur);
  /// What may change, beside the pen. With kPlace, the figure moves, turns and grows as one.
  enum class Freedom { kPlace, kSimilarities, kSimilaritiesAndDepth, kAll };
  void refine(TreeFit& fit, double blur, Freedom freedom);
  /// A copy that lies wholly within the rest of the figure draws nothing.
  void drop_idle_maps(TreeFit& fit);

 private:
  /// Returns the blurred drawing.
  cv::Mat1f measured(TreeFit& fit) const;
  void use_blur(double blur);
  /// Tells whether the change gained.
  bool try_change(TreeFit& fit, TreeFit changed, cv::Mat1f& drawn) const;
  bool take_step(TreeFit& fit, cv::Mat1f& drawn, Freedom freedom) const;

  SearchContext& context_;
  Affine to_cells_;
  cv::Mat1f coverage_, blurred_;
  cv::Mat1b marks_;
  double blur_ = 0;
};

}  // namespace ifsfit
