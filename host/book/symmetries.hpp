// A map may be followed by any symmetry of the figure, and draws the same copy.
#pragma once

#include "model/code.hpp"

namespace ifsfit {

/// A symmetry that takes copies to copies keeps the mean and the covariance of the attractor, if
/// each copy weighs as its area. So in this frame it is a turn or a mirror, however the figure is
/// stretched.
Affine round_frame(std::span<const Affine> maps);

/// The maps with the fewest mirrors and the least turns that have the same attractor. A symmetry
/// may miss by `tolerance` of the figure's size.
std::vector<Affine> plainest_maps(std::vector<Affine> maps, double tolerance);

}  // namespace ifsfit
