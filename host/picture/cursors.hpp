// A turtle's drawing often still shows the turtle.
#pragma once

#include <optional>

#include "picture/ink.hpp"

namespace ifsfit {

/// The ink less its one or two small blots, if nothing else in it is so thick. The lines that run
/// into a blot are joined up in its middle.
std::optional<Ink> without_cursors(const Ink& ink);

}  // namespace ifsfit
