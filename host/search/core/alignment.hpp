// Gauss-Newton alignment of a whole attractor with the ink, in the manner of Lucas and Kanade.
// It reaches about two cells; ifsfit/detail/alignment_steps.inl has the arithmetic.
#pragma once

#include <span>
#include <vector>

#include "search/core/context.hpp"

namespace ifsfit {

/// The code after one step, `overshoot` times as long as a plain one. About `most_cells` edge cells
/// are read.
Code alignment_step(SearchContext& context, const Level& level, Code code, const Walk& walk,
                    int most_cells, float overshoot);

/// Takes `steps` steps with each code, keeping it usable. Does nothing if alignment is off.
void align(SearchContext& context, const Level& level, std::span<Code> codes, int steps);

/// On a sample of the edges, which is enough to tell good codes from bad.
void align_roughly(SearchContext& context, const Level& level, std::span<Code> codes, int steps,
                   int most_cells);

/// The same for one code under a rule.
void align(SearchContext& context, const Level& level, Code& code, const Rule& rule, int steps);

/// Some maps are far smaller than others, as patches are.
bool has_unequal_maps(const Code& code);

/// Every map contracts in the long run and stays in reach, so a kernel can draw it.
bool is_usable(const Affine& map);
bool is_usable(const Code& code);

}  // namespace ifsfit
