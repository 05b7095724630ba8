// The search for an exact code. Every true map sends the ink into itself on its own, so maps are
// proposed one at a time, and the fewest that cover the picture are chosen.
#pragma once

#include <memory>

#include "search/core/ranking.hpp"

namespace ifsfit {

class CoverSearch {
 public:
  CoverSearch(SearchContext& context, Coverage& coverage, CandidateRanking& ranking);
  CoverSearch(const CoverSearch&) = delete;
  CoverSearch& operator=(const CoverSearch&) = delete;
  ~CoverSearch();

  /// Runs rounds until the best code has stood for long enough, given how good it is, and then
  /// returns true. It pauses at the share of time, and after `most_rounds` if no code is near.
  /// If it `follows_up`, the limit on rounds does not hold once a code is nearly exact.
  bool run(int most_rounds, double time_share, bool follows_up);

 private:
  class Rounds;
  std::unique_ptr<Rounds> rounds_;
};

}  // namespace ifsfit
