// Guesses at single maps, from which registration starts.
#pragma once

#include <span>
#include <vector>

#include "search/core/target.hpp"

namespace ifsfit {

/// Starts that aim at one part of what is to be explained.
struct Patch {
  std::vector<Affine> starts;
  std::vector<Point>
      goals;         ///< That part and its surroundings, so that small maps see enough of it.
  double share = 1;  ///< Of all that is to be explained.
};

/// `goals` must be shuffled. `whole_share` is the chance that the patch is all of them. Some
/// starts repeat a `known` map's shape, since many fractals use one shape in several places.
Patch draw_patch(const Target& target, std::span<const Point> goals, double whole_share,
                 std::span<const Affine> known, Random& random);

/// Many fractals repeat one small copy on a lattice. These are such `maps`, perhaps turned by right
/// angles or mirrored, at lattice points that the others span and that lie on the `open` ink.
std::vector<Affine> sibling_hints(std::span<const Affine> maps, const Affine& frame,
                                  std::span<const Point> open, Random& random);

}  // namespace ifsfit
