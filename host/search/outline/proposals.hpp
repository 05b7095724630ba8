// Finds single maps that send the ink into itself: many starts, registered in a cascade that
// spends more on fewer at each stage.
#pragma once

#include <span>
#include <vector>

#include "search/core/context.hpp"
#include "search/outline/settings.hpp"

namespace ifsfit {

/// Something to find maps for.
struct MapRequest {
  std::vector<Point> goals;
  int starts = 0;
  double whole_share = 0;     ///< See draw_patch.
  std::vector<Affine> hints;  ///< Good guesses, which skip the first stage.
  int least_kept = settings::kLeastSurvivors;
};

/// All the requests share each stage's batch.
std::vector<Affine> propose(SearchContext& context, std::vector<MapRequest> requests,
                            std::span<const Affine> known, settings::MapLimits limits);

}  // namespace ifsfit
