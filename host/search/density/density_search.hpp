// The search for the code whose density of points the picture shows. Tribes evolve on the
// collage; their best are judged, and evolved further, as attractors.
#pragma once

#include <map>
#include <utility>

#include "search/density/density_fitter.hpp"

namespace ifsfit {

/// Codes go in and come out in the search's own plane.
class DensitySearch {
 public:
  /// `shading` must outlive this.
  DensitySearch(SearchContext& context, const Shading& shading)
      : context_(context), fitter_(context, shading) {}

  /// Descends codes from elsewhere, which then count as finds and as parents.
  void seed(std::span<const Code> codes);

  /// Starts a round, evolves one of its generations, or promotes its winners. Each round has twice
  /// the tribes of the last.
  void advance();

  /// Plays one round on the collage alone, and returns the best code for each number of maps, the
  /// fewest first. This suits a figure that is like an attractor only when seen from afar.
  std::vector<Code> collage_winners();

  const std::optional<DensityFit>& best() const { return best_; }
  /// A shorter code that is nearly as fit as the best. Each is given out once.
  std::optional<DensityFit> take_rival() { return std::exchange(rival_, std::nullopt); }
  double misfit() const { return best_ ? best_->misfit : kInfeasible; }
  int rounds() const { return round_; }
  /// No further round is likely to find better. Clipped or noisy shades leave even the true code a
  /// large misfit, so the caller may know better whether the picture `is_explained`.
  bool is_settled(bool is_explained = false) const;

  DensityFitter& fitter() { return fitter_; }

 private:
  bool fits() const { return misfit() < settings::kExactMisfit; }
  std::vector<Tribe> new_tribes(DensityTarget& target);
  Archipelago new_collages(DensityTarget& target);
  void start_round();
  void promote(std::vector<Individual> candidates, DensityTarget& target, bool evolves);
  void offer(const Individual& individual, DensityTarget& target);
  void note_rival(DensityFit fit);
  void offer_variants(const Landscape& landscape, std::vector<Individual> variants);
  void simplify();
  void turn_maps();
  void add_lines();

  SearchContext& context_;
  DensityFitter fitter_;
  std::optional<DensityFit> best_, rival_;
  double rival_fitness_ = kInfeasible;
  std::map<std::size_t, Individual> by_count_;
  std::optional<Archipelago> collages_;    ///< Of the round that is being played,
  DensityTarget* round_target_ = nullptr;  ///< and what they descend on.
  int round_ = 0;
  double simplified_ = kInfeasible;  ///< The fitness of the last code that had no map to spare.
  double turned_ = kInfeasible;      ///< The same, of the last whose maps were turned.
  double lined_ = kInfeasible;       ///< And of the last that was tried with lines added.
  bool is_confirmed_ = false;        ///< A later find was as fit as the best.
};

}  // namespace ifsfit
