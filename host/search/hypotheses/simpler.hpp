// The rivals that an exact code must beat.
#pragma once

#include "search/hypotheses/hypothesis.hpp"

namespace ifsfit {

struct Rival {
  Hypothesis hypothesis;
  /// It only leaves out maps that repeat another's copy. They can follow a marker's shape or a
  /// sample's noise, and so always score a little better.
  bool lacks_only_twins = false;
};

/// An attractor with factors in the place of their composites, or with fewer maps; a game without
/// its rule; a tree of one level less; and a stage's attractor.
std::vector<Rival> simpler_codes(SearchContext& context, const Hypothesis& hypothesis);

}  // namespace ifsfit
