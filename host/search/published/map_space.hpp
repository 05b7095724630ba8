// Where maps may lie when nothing is known of them.
#pragma once

#include <span>

#include "search/core/context.hpp"

namespace ifsfit {

/// The paper's Eq. 9: the map shortens every distance.
bool is_contraction(const Affine& map);

/// The published methods' search space: linear parts in [-1, 1], and shifts that reach the
/// whole picture.
class MapSpace {
 public:
  explicit MapSpace(const SearchContext& context);

  Affine random_contraction(Random& random) const;
  /// With probabilities by area.
  Code random_code(int maps, Random& random) const;

  /// Clamps each map of a flattened code, and scales any that breaks Eq. 9 until it holds.
  void confine(std::span<double> position) const;

 private:
  Box picture_;
  double most_;  ///< Of a singular value.
};

}  // namespace ifsfit
