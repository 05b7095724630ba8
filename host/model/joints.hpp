// The places where a tree's trunk ends and its copies start.
#pragma once

#include <span>
#include <vector>

#include "model/code.hpp"

namespace ifsfit {

/// This corner of the trunk is the foot of this map's copy. Corners are numbered through all parts,
/// and the first is the trunk's own foot.
struct Joint {
  std::size_t corner, map;
};

/// Each copy whose foot lies within `slack` of a corner has one there.
std::vector<Joint> joints_of(const Code& code, const Trunk& trunk, double slack);

/// Moves each corner to the middle of the feet that belong there, and those feet to it.
void close_joints(Code& code, Trunk& trunk, std::span<const Joint> joints);

}  // namespace ifsfit
