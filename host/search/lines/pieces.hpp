// Along a curve of k like pieces, the j-th k-th part is map j of the whole, run forwards or
// backwards. So once a line is traced, its maps are a matter of least squares.
#pragma once

#include "search/lines/trace.hpp"
#include "search/trees/tree_fitter.hpp"

namespace ifsfit {

struct CurveGuess {
  std::vector<Affine> maps;
  std::vector<bool> backwards;
  std::vector<Affine> placements;  ///< Of its sides; the first is the identity.
  double misfit = 0;
  double start = 0;  ///< Of its first side, on the trace.
};

/// The likeliest first. A wrong one may leave as little as the true one.
std::vector<CurveGuess> guess_curves(const TracedLine& trace, MapRange maps);

/// Its stages on a line and on a joined point that are about as long as the trace.
std::vector<TreeFit> stages_of(const CurveGuess& guess, const TracedLine& trace);

}  // namespace ifsfit
