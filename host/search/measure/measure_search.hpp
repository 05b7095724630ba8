// The search for the code whose invariant measure, the density of its points, the picture shows.
// Islands evolve on the collage; their best are judged, and evolved further, as attractors.
#pragma once

#include <list>
#include <map>

#include "search/measure/density_target.hpp"

namespace ifsfit {

/// Codes go in and come out in the search's own plane.
class MeasureSearch {
 public:
  /// `on_better` is called whenever best() has changed.
  MeasureSearch(SearchContext& context, Shading shading, std::function<void()> on_better);

  /// Descends codes from elsewhere, which then count as finds and as parents.
  void seed(std::span<const Code> codes);

  /// Fits the probabilities and the tone alone, and makes the result the best.
  void weigh(const Code& code);

  /// Goes on for up to so many more rounds, each with twice the islands of the last.
  void run(int rounds, double time_share);

  /// Plays one round on the collage alone, and returns the best code for each number of maps, the
  /// fewest first. This suits a figure that is like an attractor only when seen from afar.
  std::vector<Code> collage_winners(double time_share);

  /// Fits the blur and the clipped pixels, descends on the finest level, and ends with MADS.
  void finish();

  bool has_code() const { return best_.has_value(); }
  Code best() const;
  /// The best for each number of maps, the fittest first.
  std::vector<Code> finalists() const;
  Tone tone() const;

  /// The cost as a share of the picture's detail: about 1 for a blot of the right shape.
  double misfit() const;
  /// No further search is likely to find better.
  bool is_settled() const;
  bool is_exact() const;

  DensityTarget& target() { return targets_.front(); }
  const Shading& shading() const { return shading_; }
  const Affine& from_plane() const { return from_plane_; }

 private:
  struct Find {
    Individual individual;
    DensityTarget* target;
    double misfit = 0;
    double fitness = 0;  ///< Unlike an individual's, it compares across curves.
  };

  DensityTarget& target_for(const Curve& curve);
  Find judged(Individual individual, DensityTarget& target, int level, bool moves_maps);
  Find with_best_curve(Find find, bool moves_maps);
  void impute(Find& find);
  void fit_blur();
  void run_mads();
  std::vector<Island> new_islands(DensityTarget& target);
  std::vector<Individual> evolve_collages(DensityTarget& target, double time_share);
  void play_round(double time_share);
  void promote(std::vector<Individual> candidates, DensityTarget& target, bool evolves,
               double time_share);
  void offer(Find find);
  void simplify();

  SearchContext& context_;
  Shading shading_;
  std::function<void()> on_better_;
  Affine from_plane_, from_pixels_;
  double blur_;
  std::list<DensityTarget> targets_;
  std::optional<Find> best_;
  std::map<std::size_t, Individual> by_count_;
  int round_ = 0, idle_rounds_ = 0;
  double simplified_ = kInfeasible;  ///< The fitness of the last code that had no map to spare.
  int confirmations_ = 0;            ///< Later finds that are as fit as the best.
};

}  // namespace ifsfit
