// A zoom would waste nearly every point. So the renderers first find the compositions of maps
// whose copies meet the view, and send each point of the orbit through one of those.
#pragma once

#include <vector>

#include "model/code.hpp"

namespace ifsfit {

/// A composition of maps, followed by the change to pixels.
struct Copy {
  Affine to_pixels;
  double weight;
  std::uint16_t owner;
};

std::vector<Copy> visible_copies(const Model& model);

/// In proportion to their weights.
WeightedChoice choice_among(const std::vector<Copy>& copies);

}  // namespace ifsfit
