// Changes to the number of maps in a code.
#pragma once

#include <functional>

#include "ifsfit/fit_options.hpp"
#include "model/code.hpp"

namespace ifsfit {

/// Where new maps come from: the pool, or chance.
using MapSource = std::function<Affine(Random&)>;

/// One map becomes two, which share its copy along a random direction. `frame` is the ink's.
void split_map(Code& code, std::size_t index, const Affine& frame, Random& random);

/// A map and the one whose copy is nearest become one, whose copy has the moments of both.
void merge_map(Code& code, std::size_t index, const Affine& frame);

/// An add, drop, split or merge, whichever the range allows; a drop and an add if it allows none.
void change_map_count(Code& code, MapRange range, const Affine& frame, const MapSource& source,
                      Random& random);

/// Adds composites of the maps, which leave the attractor as it is, until there are `least`.
void pad_code(Code& code, int least);

}  // namespace ifsfit
