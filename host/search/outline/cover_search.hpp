// The search for an exact code. Every true map sends the ink into itself on its own, so maps are
// proposed one at a time, and the fewest that cover the picture are chosen.
#pragma once

#include <memory>

#include "search/outline/ranking.hpp"

namespace ifsfit {

class CoverSearch {
 public:
  CoverSearch(SearchContext& context, Coverage& coverage, CandidateRanking& ranking);
  CoverSearch(const CoverSearch&) = delete;
  CoverSearch& operator=(const CoverSearch&) = delete;
  ~CoverSearch();

  /// Proposes maps and tries a cover of them, or tries others in the place of a doubtful map. The
  /// ranking must hold a code.
  void play_round();

  /// The best code has stood for long enough, given how good it is.
  bool is_spent() const;

  /// The most that any cover has held of the ink, as a share, less a price for what lay outside it.
  double best_collage() const;

 private:
  class Rounds;
  std::unique_ptr<Rounds> rounds_;
};

}  // namespace ifsfit
