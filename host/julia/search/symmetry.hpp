// A Julia set of power n is the same after a turn of 1/n about its centre. Few other figures are.
#pragma once

#include <vector>

#include "julia/search/edges.hpp"

namespace ifsfit {

struct TurnSymmetry {
  int power = 2;
  double stretch = 1;  ///< A pixel's height for its width. A half turn does not tell it.
  cv::Point2d centre;  ///< In pixels.
  double correlation = 0;
};

/// Those that the edges have, with the highest power first.
std::vector<TurnSymmetry> turn_symmetries(const Edges& edges);

}  // namespace ifsfit
