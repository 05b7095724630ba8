#include "search/evolve/swarm.hpp"

#include "search/core/alignment.hpp"
#include "search/evolve/settings.hpp"
#include "search/evolve/swarm_colors.hpp"

namespace ifsfit {
namespace {

using namespace settings;

void mutate_seeded(SearchContext& context, const MapSource& new_maps, Swarm& swarm) {
  std::vector<std::size_t> changed;
  std::vector<Code> codes;
  for (std::size_t particle = 0; particle < swarm.positions().size(); ++particle) {
    if (!context.random.chance(context.parameters.move_rate)) continue;
    Code code = unflatten(swarm.personal_best(particle).position);
    change_map_count(code, context.parameters.maps, context.target.frame, new_maps, context.random);
    weigh_by_area(code);
    if (!is_usable(code)) continue;
    changed.push_back(particle);
    codes.push_back(std::move(code));
  }
  align(context, context.target.coarse(), codes, kAlignSteps);
  for (std::size_t slot = 0; slot < changed.size(); ++slot)
    swarm.place(changed[slot], flatten(codes[slot]));
  for (std::size_t particle = 0; particle < swarm.positions().size(); ++particle) {
    if (!is_usable(unflatten(swarm.positions()[particle])))
      swarm.place(particle, swarm.personal_best(particle).position);
  }
}

}  // namespace

Code run_seeded_swarm(SearchContext& context, const Scoring& scoring,
                      const std::vector<Code>& starts, const MapSource& new_maps) {
  const Parameters& parameters = context.parameters;
  SwarmColors colors(context, scoring, context.target.colors);
  const Objective objective = [&](const std::vector<Vector>& positions) {
    Vector values;
    for (const auto& [shape, color, spill] : colors.score(positions)) {
      const std::size_t maps = positions[values.size()].size() / kCoefficients;
      values.push_back(std::exp(kCostPerMap * static_cast<double>(maps)) *
                       (parameters.alpha * shape + (1 - parameters.alpha) * (color + spill)));
    }
    return values;
  };
  const Monitor monitor = [&, idle = 0, before = kInfeasible](const Trial& best) mutable {
    colors.follow(best);
    idle = best.value < before * (1 - kSwarmGain) ? 0 : idle + 1;
    before = best.value;
    context.log.count_iteration();
    return (parameters.patience == 0 || idle < parameters.patience) &&
           !context.log.is_past(kSwarmTimeShare);
  };
  std::vector<Vector> positions(starts.size());
  std::ranges::transform(starts, positions.begin(), flatten);
  swarm_search({objective, {}, [](Vector&) {}}, positions, kCoefficients, parameters.iterations,
               parameters.pso, context.random, monitor,
               [&](Swarm& swarm) { mutate_seeded(context, new_maps, swarm); });
  return colors.best();
}

}  // namespace ifsfit
