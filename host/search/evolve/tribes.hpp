// The coupled GA and PSO over codes that descend. The host selects, crosses, mutates and flies the
// codes; one call to the back end then takes a whole generation of every tribe downhill.
#pragma once

#include <vector>

#include "search/core/context.hpp"
#include "search/evolve/variation.hpp"

namespace ifsfit {

struct Individual {
  Code code;
  Map extra{{}, 1};  ///< See detail::DescentPlan::has_extra.
  Code parent;       ///< Where it came from, which is a particle's velocity.
  double cost = 0;
  double fitness = 0;  ///< The cost's logarithm, and the price of the maps.
  std::array<detail::WeightedPoint, detail::kZones> lacking{};
};

/// What a population descends on.
struct Landscape {
  DensityFieldPtr field;
  detail::DescentPlan plan;
  const InkSample& ink;
  double price_per_map;
};

/// The fittest first, once it has descended.
using Tribe = std::vector<Individual>;

/// All in one call.
void descend_all(SearchContext& context, const Landscape& landscape,
                 std::span<Individual> population);

struct Evolution {
  int children;  ///< Of a tribe, in each generation.
  int patience;  ///< Idle generations that end a tribe.
  bool changes_map_count;
};

/// Tribes that evolve side by side, until each is idle.
class Archipelago {
 public:
  /// The tribes' members are the first generation.
  Archipelago(SearchContext& context, Landscape landscape, Evolution evolution,
              std::vector<Tribe> tribes);

  /// Descends a generation, keeps the fittest of each tribe, and breeds the next.
  void advance();
  bool is_done() const { return generation_.empty(); }
  const std::vector<Tribe>& tribes() const { return tribes_; }

 private:
  void breed();

  SearchContext& context_;
  Landscape landscape_;
  Evolution evolution_;
  std::vector<Tribe> tribes_;
  std::vector<int> idle_;
  std::vector<double> to_beat_;
  std::vector<Individual> generation_;
  std::vector<std::size_t> homes_;  ///< The tribe of each of the generation.
  int age_ = 0;
};

}  // namespace ifsfit
