// The coupled GA and PSO over codes that descend. The host selects, crosses, mutates and flies the
// codes; one call to the back end then takes a whole generation of every island downhill.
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
using Island = std::vector<Individual>;

/// All in one call.
void descend_all(SearchContext& context, const Landscape& landscape,
                 std::span<Individual> population);

struct Evolution {
  int children;  ///< Of an island, in each generation.
  int patience;  ///< Idle generations that end an island.
  bool changes_map_count;
};

/// Descends the islands' first members, and evolves the islands side by side until each is idle.
void evolve(SearchContext& context, const Landscape& landscape, const Evolution& evolution,
            std::span<Island> islands);

}  // namespace ifsfit
