// Regular patterns for the photograph decoder to start from.
#pragma once

#include "ifsfit/picture.hpp"

namespace ifsfit {

struct Pattern {
  enum class Kind { kSquares, kStripes };

  Kind kind = Kind::kSquares;
  int size = 12;  ///< A square's side or a stripe's width, in pixels.
  int gap = 4;
  double slope = 45;     ///< Of stripes, in degrees anticlockwise from the horizontal.
  double intensity = 1;  ///< The opacity of `color` on white.
  Color color;
};

Picture draw_pattern(const Pattern& pattern, int width, int height);

}  // namespace ifsfit
