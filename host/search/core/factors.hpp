// A composite of true maps also sends the figure into itself, so a search may find it in their
// place. These take composites apart.
#pragma once

#include <span>
#include <vector>

#include "model/code.hpp"
#include "model/random.hpp"

namespace ifsfit {

/// The maps themselves, their quotients and their square roots. At most `most`, drawn at random.
std::vector<Affine> factor_hints(std::span<const Affine> maps, std::size_t most, Random& random);

/// A few shorter codes, the shortest first, of whose maps all of `code`'s are composites. Each is
/// its square root or has one factor that it may lack, and its attractor holds the other's. `frame`
/// is the figure's moment frame, and maps are the same if they lie within `tolerance` times the
/// figure's radius.
std::vector<Code> factorings(const Code& code, const Affine& frame, double tolerance);

/// Less each map whose copy has the size and place of an earlier one's.
Code without_twins(const Code& code, const Affine& frame);

/// The same attractor and density from so many maps: the largest give way to their composites with
/// every map. Where that would be too many, a map is written twice.
Code with_more_maps(Code code, int count);

}  // namespace ifsfit
