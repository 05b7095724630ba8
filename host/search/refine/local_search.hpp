// MADS or Luus-Jaakola about one code, in coordinates whose unit moves the attractor by a cell.
#pragma once

#include <functional>

#include "search/core/context.hpp"

namespace ifsfit {

struct LocalSearch {
  Affine frame;  ///< The figure's moments.
  double cells_per_unit = 0;
  int iterations = 0;
  double first_step = 0, last_step = 0;  ///< In cells.
  /// It polls every direction, and starts over until its iterations end, as the papers' does.
  bool is_exhaustive = false;

  /// Infinite for a code that is not allowed.
  std::function<Vector(const std::vector<Code>&)> errors;
  std::function<Code(const Code&)> suggest;         ///< If set: a code that is likely to be better.
  std::function<void(const Code&)> on_improvement;  ///< If set.
};

/// Runs the search that the parameters choose, if any. Probabilities and colours stay as they are.
Code search_locally(SearchContext& context, const Code& start, const LocalSearch& search);

}  // namespace ifsfit
