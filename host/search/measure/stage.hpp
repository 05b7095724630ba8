// A stage is the figure that a few rounds of the maps make of a start shape. It is fatter than the
// attractor, so fitting an attractor to it biases the maps; this fits the stage itself.
#pragma once

#include <optional>

#include "search/measure/measure_search.hpp"

namespace ifsfit {

struct StageFit {
  Code code;
  int rounds = 0;
  Mask drawn;  ///< 0, or 1 + the outermost map of the piece that covers the pixel.
  /// Pixels far from their counterparts, for each pixel of the outline.
  double error = kInfeasible;
  double mismatches = 0;  ///< Likewise, but with no tolerance.
};

/// The deepest stage that explains the ink, from a code that is nearly right. `ink` must be a
/// search on the ink as an even density.
std::optional<StageFit> fit_stage(SearchContext& context, MeasureSearch& ink, const Code& code,
                                  double least_leaf_pixels, double time_share);

/// The same where the number of rounds is known.
std::optional<StageFit> fit_stage_at(SearchContext& context, MeasureSearch& ink, const Code& code,
                                     int rounds);

}  // namespace ifsfit
