// A figure that a turn leaves as it is has copies that the turn exchanges: one proposes the rest.
#pragma once

#include "search/density/density_target.hpp"

namespace ifsfit {

/// Rings of equal copies, with and without one in the middle, for the highest order of turn that
/// the density has. There are none if it has no such symmetry.
std::vector<Code> ring_codes(DensityTarget& target, MapRange maps);

}  // namespace ifsfit
