// Textbooks draw a stage's pieces filled or in outline. Only filled pieces hold their own copies,
// so the search reads outlines as the pieces that they enclose.
#pragma once

#include <optional>

#include "picture/ink.hpp"

namespace ifsfit {

/// The ink with every region filled that lies an odd number of lines from the outside. Nothing
/// unless nearly all of the ink is thin lines between such a region and an unfilled one.
std::optional<Ink> filled_outlines(const Ink& ink);

}  // namespace ifsfit
