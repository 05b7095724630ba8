// Yang's bat algorithm, with the defaults of Table 1 in the paper on affine kernels.
#pragma once

#include "optimise/problem.hpp"

namespace ifsfit {

struct BatSettings {
  double loudness = 0.5, least_loudness = 0;
  double pulse_rate = 0.2;
  double max_frequency = 1.5;
  double loudness_decay = 0.3;  ///< The paper's alpha.
  double pulse_growth = 0.2;    ///< The paper's gamma.
  /// As published, a bat moves only if it beats the best of all, which freezes most of them.
  bool against_own_fitness = false;
  /// Iterations of little gain after which the bats start anew on one block; 0 for never.
  int restart_after = 5;
};

/// Positions are lists of blocks of `block` numbers. A walk or a restart changes one block.
Trial bat_search(const Problem& problem, std::size_t block, int population, int iterations,
                 const BatSettings& settings, Random& random, const Monitor& monitor);

}  // namespace ifsfit
