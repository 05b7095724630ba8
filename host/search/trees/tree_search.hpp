// From maps that are nearly right to a tree, or to the stage of a curve.
#pragma once

#include "search/trees/tree_fitter.hpp"

namespace ifsfit {

class TreeSearch {
 public:
  TreeSearch(SearchContext& context, const Picture& picture, const Ink& ink);

  /// What the copies of the ink under some maps leave of it.
  struct Remainder {
    Code code;
    cv::Mat1b trunk;  ///< Its larger parts.
    double doubt;     ///< The less, the likelier these are the maps of a tree.
  };
  std::optional<Remainder> remainder_of(const Code& code) const;

  /// Begins to fit the tree of these maps, with the trunk and the depth that suit the ink best.
  void start_tree(const Remainder& remainder, bool must_be_clean);
  /// Begins to fit the stage that the maps make of a line, if their copies of one join end to end.
  void start_curve(const Code& code);

  bool is_busy() const { return !rivals_.empty(); }
  /// Does one refinement. Some of the last ones give a fit, each better than the one before.
  std::optional<TreeFit> advance();

 private:
  /// Each end of a stroke goes on for as long as there is ink.
  Trunk lengthened(Trunk trunk) const;
  std::vector<TreeFit> likeliest_trunks(const Remainder& remainder) const;
  void choose_depth(TreeFit& fit) const;
  void simplify_trunk(TreeFit& fit);
  void start(std::vector<TreeFit> fits, double most_error);
  void keep_better_half();
  TreeFit finished(TreeFit fit);
  TreeFit from_first_levels(TreeFit fit);

  SearchContext& context_;
  TreeFitter fitter_;
  cv::Mat1b near_ink_;
  std::vector<TreeFit> rivals_;
  TreeFit first_guess_;
  std::size_t pass_ = 0, next_rival_ = 0;
  double most_error_ = 0;
  double least_error_ =
      std::numeric_limits<double>::infinity();  ///< Of all fits, at the first blur.
};

}  // namespace ifsfit
