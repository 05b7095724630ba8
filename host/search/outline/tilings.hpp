// Many codes tile a box with equal copies, which a nearly solid figure hides from registration.
#pragma once

#include "search/outline/footprint.hpp"

namespace ifsfit {

/// The ink's box is cut into 2 by 2 tiles, 3 by 3 and so on, and each tile with ink gets its best
/// turn or mirror of the whole. These are the codes whose copies then cover the ink.
std::vector<Code> tilings(const SearchContext& context, const Coverage& coverage);

}  // namespace ifsfit
