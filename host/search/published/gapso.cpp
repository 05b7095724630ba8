#include "search/published/gapso.hpp"

#include "search/core/moments.hpp"
#include "search/evolve/moves.hpp"
#include "search/published/map_space.hpp"
#include "search/published/publishing.hpp"
#include "search/published/settings.hpp"
#include "search/published/swarm_colors.hpp"

namespace ifsfit {
namespace {

/// The moments of each colour cluster.
std::vector<Affine> cluster_frames(const Target& target) {
  std::vector<std::vector<Point>> members(target.clusters());
  for (const Dot& probe : target.probes) members[probe.label - 1].push_back(probe.place);
  std::vector<Affine> frames;
  for (const std::vector<Point>& points : members) {
    if (!points.empty()) frames.push_back(moment_frame(points, settings::kLeastSpread));
  }
  return frames;
}

/// Drops the map whose copy lies nearest to a cluster, and adds one with that cluster's moments.
void exchange_for_cluster(Code& code, const Affine& cluster, const Affine& frame, Random& random) {
  Map& nearest = *std::ranges::min_element(code, {}, [&](const Map& map) {
    return length(map.transform * frame * Point{} - cluster * Point{});
  });
  nearest.transform = matching_moments(frame, cluster, random);
}

/// The paper says that maps come and go, but not how.
void change_maps(SearchContext& context, const MapSpace& space, const std::vector<Affine>& clusters,
                 Swarm& swarm) {
  const Parameters& parameters = context.parameters;
  const Affine& frame = context.target.frame;
  Random& random = context.random;
  const MapSource new_maps = [&](Random& source) { return space.random_contraction(source); };
  for (std::size_t particle = 0; particle < swarm.positions().size(); ++particle) {
    if (!random.chance(parameters.move_rate)) continue;
    Code code = unflatten(swarm.personal_best(particle).position);
    if (clusters.size() > 1 && random.chance(parameters.cluster_moves)) {
      do {
        exchange_for_cluster(code, random.pick(clusters), frame, random);
      } while (random.chance(settings::kAnotherClusterMove));
    } else {
      change_map_count(code, parameters.maps, frame, new_maps, random);
    }
    swarm.place(particle, flatten(code), random);
  }
}

}  // namespace

Code run_gapso(SearchContext& context, const Scoring& scoring, const std::optional<Code>& init) {
  const Parameters& parameters = context.parameters;
  const MapSpace space(context);
  SwarmColors colors(context, scoring);
  const std::vector<Affine> clusters = cluster_frames(context.target);
  const Problem problem{
      [&](const std::vector<Vector>& positions) {
        Vector values;
        for (const ParticleErrors& errors : colors.score(positions))
          values.push_back(parameters.alpha * errors.shape + (1 - parameters.alpha) * errors.color);
        return values;
      },
      [&](Random& random) {
        Code code =
            space.random_code(random.between(parameters.maps.least, parameters.maps.most), random);
        const std::size_t placed =
            parameters.starts_on_clusters ? std::min(code.size(), clusters.size()) : 0;
        for (std::size_t map = 0; map < placed; ++map)
          code[map].transform = matching_moments(context.target.frame, clusters[map], random);
        return flatten(code);
      },
      [&](Vector& position) { space.confine(position); }};
  const Monitor monitor = [&, idle = 0, before = kInfeasible](const Trial& best) mutable {
    if (before < kInfeasible) context.log.count_iteration();
    if (colors.follow(best)) publish(context, colors.best(), colors.best_counts(), scoring.level);
    idle = best.value < before ? 0 : idle + 1;
    before = best.value;
    return parameters.patience == 0 || idle < parameters.patience;
  };

  std::vector<Vector> starts;
  if (init) starts.push_back(flatten(*init));
  while (std::ssize(starts) < parameters.population)
    starts.push_back(problem.sample(context.random));
  context.log.enter("swarm");
  swarm_search(problem, std::move(starts), kCoefficients, parameters.iterations, parameters.pso,
               context.random, monitor,
               [&](Swarm& swarm) { change_maps(context, space, clusters, swarm); });
  return colors.best();
}

}  // namespace ifsfit
