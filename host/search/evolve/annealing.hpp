// Codes for figures that have no exact one.
#pragma once

#include "search/core/context.hpp"
#include "search/evolve/variation.hpp"

namespace ifsfit {

/// One map for each k-means cell of the ink, with that cell's moments: a first, rough likeness.
Code tile_ink(const Target& target, int maps, Random& random);

/// Anneals several codes with as many maps as are allowed, changing one or two maps at a time and
/// aligning after each change, on ever finer levels. A hard shape is then annealed again, with more
/// chains.
class Annealer {
 public:
  /// One chain starts from `seed`.
  Annealer(SearchContext& context, Code seed);

  void advance_generation();
  bool is_done() const { return chains_.empty(); }

  /// The closest so far on the finest level, and 1 less its IoU there.
  const Code& likeness() const { return likeness_.code; }
  double error() const { return likeness_.error; }

 private:
  struct Chain {
    Code code;
    double error = 1;
    std::vector<detail::WeightedPoint> lacking;  ///< Empty until it is needed.
  };

  void start(Code seed);
  void enter_level(std::vector<Code> codes);
  std::vector<Chain> scored(const Level& level, std::vector<Code> codes);
  std::vector<Chain> settled(const Level& level, std::vector<Code> codes);
  void find_lacking_ink();
  std::vector<Code> best_trials();
  void update_likeness();

  SearchContext& context_;
  InkSample ink_;
  std::vector<Level> levels_;
  std::vector<Chain> chains_;
  Chain likeness_;
  std::size_t pass_ = 0, level_ = 0;
  int generation_ = 0;
  Code ahead_;  ///< The last that was taken through the finer levels.
};

}  // namespace ifsfit
