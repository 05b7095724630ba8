// Ink that a drawing lacks, or that a reading erased, is clutter, such as a cursor; or else a part
// that the code has lost, such as a fern's stem. What belongs to the figure recurs under its maps.
#pragma once

#include <opencv2/core.hpp>

#include "search/hypotheses/hypothesis.hpp"

namespace ifsfit {

struct UndrawnInk {
  std::vector<Rectangle> lost;  ///< Its cells, in the picture's pixels.
  /// The box about each piece of clutter. There are none if they are too much of the ink to be
  /// that.
  std::vector<Rectangle> clutter;
  double clutter_share = 0;  ///< Of the reading's ink.
};

/// It finds none in a blur, whose ink lies all about the drawing.
UndrawnInk undrawn_ink(SearchContext& context, const Hypothesis& hypothesis);

}  // namespace ifsfit
