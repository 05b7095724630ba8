// The maps found so far, and the choice of a few that cover the picture.
#pragma once

#include <span>
#include <vector>

#include "search/outline/cover_choice.hpp"

namespace ifsfit {

class Pool {
 public:
  Pool(const Coverage& coverage, const Affine& frame) : coverage_(coverage), frame_(frame) {}

  /// Of two maps that are nearly the same, the better stays. When the pool is full, the maps that
  /// have gone unused for longest leave.
  void add(std::span<const Footprint> footprints);

  /// After the coverage has changed.
  void renew_footprints();

  /// The cheapest cover, sought from the pool's maps that are nearest to `start`.
  std::vector<Footprint> choose_cover(std::span<const Footprint> start, const CoverPrices& prices,
                                      Random& random);

  /// Up to `count` maps that are not among the `chosen` and cover at least `least` of the probes,
  /// the best first.
  std::vector<Footprint> best_for(const ProbeSet& probes, double least, std::size_t count,
                                  Coloring coloring, std::span<const Footprint> chosen) const;

 private:
  struct Entry {
    Footprint footprint;
    int last_used;
  };

  std::optional<std::size_t> find(const Affine& map) const;

  const Coverage& coverage_;
  Affine frame_;
  std::vector<Entry> entries_;
  int time_ = 0;
};

}  // namespace ifsfit
