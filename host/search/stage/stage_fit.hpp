// A stage is the figure that a few rounds of the maps make of a start shape. It is fatter than the
// attractor, so fitting an attractor to it biases the maps; this fits the stage itself.
#pragma once

#include <optional>

#include "search/density/density_fitter.hpp"

namespace ifsfit {

struct StageFit {
  Code code;
  int rounds = 0;
  std::vector<Point> shape;  ///< Points that fill the start shape, half a pixel apart in a leaf.
  /// Pixels far from their counterparts, for each pixel of the outline.
  double error = kInfeasible;
  double mismatches = 0;  ///< Likewise, but with no tolerance.
};

/// Seeks the deepest stage that explains the ink, from a code that is nearly right. `ink` must hold
/// the ink as an even density.
class StageTrial {
 public:
  StageTrial(SearchContext& context, DensityFitter& ink, const Code& code,
             double least_leaf_pixels);
  StageTrial(const StageTrial&) = delete;
  StageTrial& operator=(const StageTrial&) = delete;
  ~StageTrial();

  /// One round alone does not fix the maps: any shape might have been the start.
  bool is_done() const { return rounds_ < 2; }
  void try_next_depth();
  const std::optional<StageFit>& best() const { return best_; }

 private:
  std::unique_ptr<class StageFitter> fitter_;
  int rounds_ = 1;
  std::optional<StageFit> best_;
};

/// Where the number of rounds is known.
std::optional<StageFit> fit_stage_at(SearchContext& context, DensityFitter& ink, const Code& code,
                                     int rounds);

}  // namespace ifsfit
