// The maps of a likeness: first ones, and the changes that no descent can make.
#pragma once

#include "model/random.hpp"
#include "search/likeness/easel.hpp"

namespace ifsfit {

using Dabs = std::vector<detail::Traits>;

Affine transform_of(const detail::Traits& dab);

/// A map for each patch of like place and colour, whose copy has the patch's moments.
Dabs tile_colors(const Easel& easel, int maps, Random& random);

/// Turns each map at random within its own copy.
void turn_all(Dabs& dabs, const Easel& easel, Random& random);

/// Turns a map, moves one to where the `errors` are, or gives one half of another's copy there.
/// Returns the maps that it changed.
std::vector<int> change(Dabs& dabs, const Easel& easel, const detail::LikenessResult& errors,
                        Random& random);

}  // namespace ifsfit
