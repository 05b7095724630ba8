// A map may be followed by any symmetry of the figure, and draws the same copy.
#pragma once

#include "model/code.hpp"

namespace ifsfit {

/// The maps with the fewest mirrors and the least turns that have the same attractor. They must be
/// similarities. A symmetry may miss by `tolerance` of the figure's size.
std::vector<Affine> plainest_maps(std::vector<Affine> maps, double tolerance);

}  // namespace ifsfit
