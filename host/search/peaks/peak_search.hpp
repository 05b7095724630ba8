// Finds maps as peaks of the correlation over all similarities, and the few that explain the
// figure.
#pragma once

#include "search/peaks/correlator.hpp"

namespace ifsfit {

class PeakSearch {
 public:
  PeakSearch(SearchContext& context, const Picture& picture);

  /// Sweeps what the copies so far leave unexplained, and returns the codes that are new. From the
  /// second round on, maps need not stay similarities.
  std::vector<Code> play_round();
  int rounds() const { return rounds_; }

 private:
  struct Candidate {
    Affine map;
    cv::Mat1f detail;  ///< With a norm of 1.
    int family;        ///< Siblings share it.
  };

  PeakSearch(SearchContext& context, const std::vector<Mass>& figure);
  std::vector<PeakCopy> sweep() const;
  std::vector<Affine> with_siblings(const Affine& map) const;
  static void polish(std::vector<Affine>& maps, const Correlator& on, double step,
                     bool may_stretch);
  /// Takes from `rest`, one at a time, the copy of the family that explains most of it.
  std::vector<Affine> pursue(cv::Mat1f& rest, std::optional<int> family) const;

  SearchContext& context_;
  Correlator coarse_, fine_;
  cv::Mat1f detail_;
  std::vector<Candidate> candidates_;
  std::vector<std::vector<Affine>> offered_;
  double best_amount_ = 0;  ///< Of the figure's detail, that any one copy explains.
  int rounds_ = 0, families_ = 0;
};

}  // namespace ifsfit
