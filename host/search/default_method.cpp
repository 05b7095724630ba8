#include "search/default_method.hpp"
#include "devices/factory.hpp"
#include "search/core/alignment.hpp"
#include "search/core/map_space.hpp"
#include "search/evolve/annealing.hpp"
#include "search/evolve/swarm.hpp"
#include "search/outline/cover_search.hpp"
#include "search/outline/map_replacement.hpp"
#include "search/refine/density.hpp"
#include "search/refine/refinement.hpp"
#include "search/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// A code that is nearly right is worth more than a closer likeness from many blind maps.
bool needs_approximation(const Target& target, const Candidate& best) {
  if (target.is_smooth()) return best.error() >= kCleanError;
  const Counts& coarse = best.levels.front().counts;
  return coarse.missed + coarse.stray > 2 * kLostShare * target.coarse().canvas->ink_cells;
}

void approximate_if_better(SearchContext& context, CandidateRanking& ranking) {
  const Level& fine = context.target.fine();
  const Evaluation found =
      evaluate_codes(context, fine, {approximate(context, ranking.best().code)}).front();
  const auto cost = [&](const Evaluation& one) {
    return std::log(1 + kErrorFloor - overlap_of(one.counts, fine).iou()) +
           kApproximationCostPerMap * static_cast<double>(one.code.size());
  };
  if (cost(found) < cost(ranking.best().levels.back())) ranking.replace_best(found.code);
}

/// The candidates, and copies of them shaken by a fraction of a cell.
std::vector<Code> swarm_starts(SearchContext& context, const CandidateRanking& ranking,
                               const Level& level) {
  const Affine whiten = inverse(context.target.frame);
  const auto shake = [&] { return context.random.normal(); };
  std::vector<Code> starts;
  for (std::size_t index = 0; std::ssize(starts) < context.parameters.population; ++index) {
    const Code& leader = ranking.candidates()[index % ranking.candidates().size()].code;
    Code code = leader;
    for (Map& map : code) {
      const Affine noise{shake(), shake(), shake(), shake(), shake(), shake()};
      if (index >= ranking.candidates().size())
        map.transform = shifted(map.transform, kSwarmJitter / level.cells_per_unit, noise * whiten);
    }
    starts.push_back(is_usable(code) ? code : leader);
    pad_code(starts.back(), context.parameters.maps.least);
  }
  return starts;
}

void run_swarm(SearchContext& context, const Pool& pool, CandidateRanking& ranking) {
  const Level& level = context.target.middle();
  const MapSpace space(context.target);
  const MapSource new_maps = [&](Random& random) {
    return pool.is_empty() ? space.random_contraction(random) : pool.random_map(random);
  };
  const Code found = run_seeded_swarm(
      context,
      scoring_against_ink(level, context.walk_of(level.points), context.parameters.fitness),
      swarm_starts(context, ranking, level), new_maps);
  if (transforms_of(found) != transforms_of(ranking.best().code)) ranking.submit({found});
}

/// Enough small maps follow any smooth outline to within a cell, so one must be met cell for cell.
bool must_meet_cleanly(const Target& target, const Code& code) {
  return code.size() > kMostMapsWithoutDoubt && target.has_smooth_outline();
}

bool meets_cleanly(const Counts& counts, const Level& level) {
  return static_cast<double>(overlap_of(counts, level).mismatches()) <
         kCleanMismatches * level.edge_cells;
}

}  // namespace

void run_default_method(SearchContext& context, const std::optional<Code>& init) {
  const Target& target = context.target;
  const Parameters& parameters = context.parameters;
  SearchLog& log = context.log;
  const Coverage coverage(context);
  Pool pool(coverage, target.frame);
  CandidateRanking ranking(context, coverage);

  log.enter("align");
  ranking.replace_best(init.value_or(tile_ink(target, parameters.maps.least, context.random)));
  if (init) ranking.submit({*init});
  if (parameters.use_proposals) search_covers(context, coverage, pool, ranking);
  context.is_approximating = needs_approximation(target, ranking.best());
  if (context.is_approximating) {
    log.enter("approximate");
    approximate_if_better(context, ranking);
  }
  if (parameters.use_swarm) {
    log.enter("swarm");
    run_swarm(context, pool, ranking);
  }

  log.enter("align");
  if (!context.is_approximating) straighten_flat_maps(context, ranking);
  Density density{ranking.best().code, target.sharp.points};
  if (parameters.use_density && !context.is_approximating) {
    log.enter("density");
    density = fit_density(context, density);
  }
  log.enter("refine");
  // Two sets of sparse dots share few cells however well they match, so those are refined coarser.
  const Scoring scoring = scoring_against_ink(target.has_sparse_dots ? target.fine() : target.sharp,
                                              context.walk_of(density.points), parameters.fitness);
  context.publish(density.code,
                  context.score(scoring.level, {&density.code, 1}, scoring.walk).counts.front(),
                  scoring.level);
  refine(context, scoring, density.code);
}

bool is_exact(const Target& target, const Model& model) {
  const Code own = target.from_model(model);
  Code even = own;
  weigh_evenly(even);
  const auto host = open_backend({BackendKind::kCpu});
  const bool is_strict = must_meet_cleanly(target, own);
  const auto passes = [&](const Level& level, double most_error) {
    CodeBatch batch;
    batch.add(own, level.to_cells);
    batch.add(even, level.to_cells);
    const auto counts =
        host->score(level.canvas, batch, make_walk(0, level.points), ColorHits::kSkip).counts;
    if (is_strict && !meets_cleanly(counts[0], level) && !meets_cleanly(counts[1], level))
      return false;
    return edge_error(counts[0], counts[1], level) < most_error;
  };
  if (is_strict || target.is_smooth()) return passes(target.fine(), kCleanError);
  return passes(target.middle(), kExactError) || passes(target.fine(), kExactError);
}

}  // namespace ifsfit
