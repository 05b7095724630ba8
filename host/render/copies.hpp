// The compositions of maps whose copies meet a view.
#pragma once

#include <vector>

#include "model/blend.hpp"
#include "model/rule.hpp"

namespace ifsfit {

/// A composition of maps, followed by the change to pixels.
struct Copy {
  Affine to_pixels;
  double weight;        ///< Its share of all points, times its opacity.
  std::uint16_t owner;  ///< 1 + its outermost map.
  std::uint16_t innermost = 0;
  TintMap tint = {};
};

/// `tight` is the attractor's box, and `ancestry` is needed only with a rule.
std::vector<Copy> visible_copies(const Model& model, const Box& tight, const Ancestry& ancestry);

}  // namespace ifsfit
