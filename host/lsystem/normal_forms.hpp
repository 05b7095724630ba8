// One drawing has many spellings. These are the ones from which maps can be read.
#pragma once

#include "lsystem/turtle.hpp"

namespace ifsfit {

/// Where a letter never occurs without an F before it, the F is a part of what it stands for.
Rewriting with_stems_absorbed(Rewriting system);

/// Where each letter always has an F of its own on one side, the two are one step, which every
/// round replaces. Any other system stays as it is.
Rewriting as_edge_rewriting(const Rewriting& system);

}  // namespace ifsfit
