// The copies of an attractor that meet a view.
#pragma once

#include <vector>

#include "model/expand.hpp"

namespace ifsfit {

/// Each lies within the view, or is small beside it. `bounds` is around the whole's attractor. It
/// is empty for one that has none, and then no copy can be left out.
std::vector<Limb> visible_copies(const System& system, const View& view,
                                 const std::optional<Box>& bounds);

}  // namespace ifsfit
