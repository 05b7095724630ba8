// Gauss-Newton alignment of a whole attractor with the ink, in the manner of Lucas and Kanade.
//
// Both are blurred, and their difference is explained by moving the drawing's edges. How a drawn
// point moves with each coefficient follows from its address, so one drawing gives the whole
// step, where differences would need two for every coefficient. It reaches about two cells.
#pragma once

#include <span>
#include <vector>

#include "search/core/context.hpp"

namespace ifsfit {

/// Each code after one step, which may leave it unusable. About `most_cells` edge cells are read.
std::vector<Code> alignment_steps(SearchContext& context, const Level& level,
                                  std::span<const Code> codes, const Walk& walk, int most_cells);

/// Takes `steps` steps with each code, keeping it usable. Does nothing if alignment is off.
void align(SearchContext& context, const Level& level, std::span<Code> codes, int steps);

/// Every map contracts in the long run and stays in reach, so a kernel can draw it.
bool is_usable(const Affine& map);
bool is_usable(const Code& code);

}  // namespace ifsfit
