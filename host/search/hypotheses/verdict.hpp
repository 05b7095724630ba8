// Whether a hypothesis is exact: whether, as it is drawn, it is the figure.
#pragma once

#include "search/core/context.hpp"
#include "search/hypotheses/hypothesis.hpp"

namespace ifsfit {

struct Verdict {
  bool has_exact_shape = false;
  bool is_contrived = false;   ///< It has the shape, but so has a plainer code.
  bool is_too_coarse = false;  ///< It has the shape, but so little shows that other codes may too.
  Shades shades = Shades::kFlat;
  Counts counts;     ///< Of the drawing, on the reading's finest level.
  double error = 1;  ///< Cells there that lie over a cell from their counterpart, per edge cell.
  double mismatches = 1;     ///< Likewise, but with no tolerance.
  bool lies_on_ink = false;  ///< An inexact drawing leaves ink undrawn, but has none of its own.
  double strays = 0;         ///< The share of the ink that an exact shape leaves undrawn.

  bool is_exact() const { return has_exact_shape && shades != Shades::kApproximate; }
};

/// Less the maps that are likeliest to be surplus: those that repeat another's copy, or else the
/// smallest, or the lightest if it has a tone.
Hypothesis without_surplus_maps(const Hypothesis& hypothesis);

/// `context` must be for the hypothesis's own reading.
Verdict judge(SearchContext& context, const Hypothesis& hypothesis);

}  // namespace ifsfit
