// One Gauss-Newton step of a tree's fit, from samples along the edges of its drawing.
#pragma once

#include "optimise/least_squares.hpp"
#include "search/trees/tree_fit.hpp"

namespace ifsfit {

/// A small shift, and how much further the point (1, 0) moves. Two more numbers are a stretch along
/// the axes and along the diagonals.
inline Affine plane_change(const Eigen::VectorXd& by) {
  const Affine change = line_map({by(0), by(1)}, {1 + by(0) + by(2), by(1) + by(3)});
  return by.size() > 4 ? shifted(change, 1, {by(4), by(5), by(5), -by(4), 0, 0}) : change;
}

class EdgeEquations {
 public:
  /// `drawn` has a sample for each call of `add_sample`, in turn.
  EdgeEquations(const TreeFit& fit, const InkField& ink,
                std::span<const detail::CoverageSample> drawn);

  /// `fill_row(slope, row)` adds how the place moves along the slope with each unknown.
  template <class FillRow>
  void add_sample(int cell, double weight, const FillRow& fill_row);

  /// For the numbers of plane_change; the stretch is among them if the fit has one.
  NormalEquations for_place() const;
  NormalEquations for_unknowns(bool keeps_similarities) const;

 private:
  /// Asks that a map whose coefficients start at this unknown be a similarity.
  void hold_similar(NormalEquations& equations, int first, const Affine& m, double stiffness) const;
  void hold_closed(NormalEquations& equations, Joint joint, double stiffness) const;

  const TreeFit& fit_;
  const InkField& ink_;
  const detail::CoverageSample* next_drawn_;
  std::vector<double> row_;
  std::vector<int> used_;
  Eigen::MatrixXd matrix_;
  Eigen::VectorXd pull_;
};

/// Chooses cells along a tree's edges. Two samplers that are shown the same marks choose the same
/// cells, so one can list them for the back end, and the other use what that has found there.
class EdgeSampler {
 public:
  EdgeSampler(const TreeFit& fit, const Tree& tree, const Affine& to_cells, double blur,
              cv::Size size);

  void list_cells(const Mark& mark, std::vector<std::int32_t>& cells);
  void add_to(EdgeEquations& equations, const Mark& mark);

 private:
  /// Each calls `take(cell, weight, fill_row)`, as EdgeEquations::add_sample is called.
  template <class Take>
  void sample_mark(const Mark& mark, const Take& take);
  template <class Take>
  void sample_join(const Mark& join, double offset, double weight, const Take& take) const;
  template <class Take>
  void sample_limb(LimbPath path, double offset, double weight, const Take& take) const;

  const TreeFit& fit_;
  const Tree& tree_;
  double cells_per_area_, blur_;
  cv::Size size_;
  double chance_;  ///< That a small limb is sampled.
  Random random_;
  std::vector<Limb> last_joined_;
};

}  // namespace ifsfit
