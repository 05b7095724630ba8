// Fits a tree, or a stage, by drawing it. Both pictures are blurred, and their difference is
// explained by moving the drawing's edges, which follow from the maps and the trunk's corners.
#pragma once

#include <map>

#include "search/core/context.hpp"
#include "search/trees/tree_fit.hpp"

namespace ifsfit {

class TreeFitter {
 public:
  TreeFitter(SearchContext& context, const Picture& picture, const Ink& ink);

  /// From the search's plane to the cells on which it works.
  const Affine& to_cells() const { return to_cells_; }
  const cv::Mat1b& ink() const { return marks_; }

  Tree tree_of(const TreeFit& fit) const;
  cv::Mat1b ink_of(const TreeFit& fit) const;
  cv::Mat1b depths_of(const TreeFit& fit) const;
  /// Sets their errors, in one call.
  void measure(std::span<TreeFit> fits, double blur);
  void measure(TreeFit& fit, double blur) { measure({&fit, 1}, blur); }
  /// What may change, beside the pen. With kPlace, the figure moves, turns and grows as one, and
  /// any stretch that it has changes.
  enum class Freedom { kPlace, kSimilarities, kSimilaritiesAndDepth, kAll };
  void refine(TreeFit& fit, double blur, Freedom freedom);
  /// A copy that lies wholly within the rest of the figure draws nothing.
  void drop_idle_maps(TreeFit& fit);

 private:
  struct BlurredInk {
    InkFieldPtr field;
    double norm;
  };
  /// A fit's blurred drawing along its edges, which is all that a step needs of it.
  struct Edges {
    Tree tree;
    std::vector<detail::CoverageSample> samples = {};
  };

  void use_blur(double blur);
  double error_of(std::uint64_t square_error) const;
  /// Sets the error too.
  Edges sampled(TreeFit& fit) const;
  /// Tells whether the change gained. Any `edges` then become those of the changed fit.
  bool try_change(TreeFit& fit, TreeFit changed, Edges* edges);
  void take_steps(TreeFit& fit, Freedom freedom);

  SearchContext& context_;
  Affine to_cells_;
  cv::Mat1f coverage_;
  std::map<double, BlurredInk> blurred_inks_;
  cv::Mat1b marks_;
  double blur_ = 0;
};

}  // namespace ifsfit
