#include "cpu/host_backends.hpp"
#include "search/alignment.hpp"
#include "search/approximation.hpp"
#include "search/coupled_swarm.hpp"
#include "search/cover_search.hpp"
#include "search/density.hpp"
#include "search/methods.hpp"
#include "search/refinement.hpp"
#include "search/reseating.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// A code that is nearly right is worth more than a closer likeness from many blind maps.
bool needs_approximation(const Target& target, const Entrant& best) {
  if (target.is_smooth()) return best.error() >= kCleanError;
  const Counts& coarse = best.levels.front().counts;
  return coarse.missed + coarse.stray > 2 * kLostShare * target.coarse().canvas->ink_cells;
}

void approximate_if_better(Workshop& workshop, Contest& contest) {
  const Level& fine = workshop.target.fine();
  const Assessment found =
      assess(workshop, fine, {approximate(workshop, contest.best().code)}).front();
  const auto cost = [&](const Assessment& one) {
    return std::log(1 + kErrorFloor - overlap_of(one.counts, fine).iou()) +
           kApproximationCostPerMap * static_cast<double>(one.code.size());
  };
  if (cost(found) < cost(contest.best().levels.back())) contest.impose(found.code);
}

/// The leaders, and copies of them shaken by a fraction of a cell.
std::vector<Code> swarm_starts(Workshop& workshop, const Contest& contest, const Level& level) {
  const Affine whiten = inverse(workshop.target.frame);
  const auto shake = [&] { return workshop.random.normal(); };
  std::vector<Code> starts;
  for (std::size_t index = 0; std::ssize(starts) < workshop.parameters.population; ++index) {
    const Code& leader = contest.leaders()[index % contest.leaders().size()].code;
    Code code = leader;
    for (Map& map : code) {
      const Affine noise{shake(), shake(), shake(), shake(), shake(), shake()};
      if (index >= contest.leaders().size())
        map.transform = shifted(map.transform, kSwarmJitter / level.cells_per_unit, noise * whiten);
    }
    starts.push_back(is_usable(code) ? code : leader);
    pad_code(starts.back(), workshop.parameters.maps.least);
  }
  return starts;
}

void run_swarm(Workshop& workshop, const Pool& pool, Contest& contest) {
  const Level& level = workshop.target.middle();
  const MapSpace space(workshop.target);
  const MapSource new_maps = [&](Random& random) {
    return pool.is_empty() ? space.random_contraction(random) : pool.random_map(random);
  };
  const Code found = run_coupled_swarm(workshop, {level, workshop.walk_of(level.points)},
                                       swarm_starts(workshop, contest, level), new_maps);
  if (transforms_of(found) != transforms_of(contest.best().code)) contest.enter({found});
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

void run_default_method(Workshop& workshop, const std::optional<Code>& init) {
  const Target& target = workshop.target;
  const Parameters& parameters = workshop.parameters;
  Journal& journal = workshop.journal;
  const Surveyor surveyor(target);
  Pool pool(surveyor, target.frame);
  Contest contest(workshop, surveyor);

  journal.enter("align");
  contest.impose(init.value_or(tile_ink(target, parameters.maps.least, workshop.random)));
  if (init) contest.enter({*init});
  if (parameters.use_proposals) search_covers(workshop, surveyor, pool, contest);
  workshop.seeks_likeness = needs_approximation(target, contest.best());
  if (workshop.seeks_likeness) {
    journal.enter("approximate");
    approximate_if_better(workshop, contest);
  }
  if (parameters.use_swarm) {
    journal.enter("swarm");
    run_swarm(workshop, pool, contest);
  }

  journal.enter("align");
  if (!workshop.seeks_likeness) straighten_flat_maps(workshop, contest);
  Density density{contest.best().code, target.sharp.points};
  if (parameters.use_density && !workshop.seeks_likeness) {
    journal.enter("density");
    density = fit_density(workshop, density);
  }
  journal.enter("refine");
  // Two sets of sparse dots share few cells however well they match, so those are refined coarser.
  const Arena arena{target.has_sparse_dots ? target.fine() : target.sharp,
                    workshop.walk_of(density.points)};
  workshop.publish(density.code,
                   workshop.score(arena.level, {&density.code, 1}, arena.walk).counts.front(),
                   arena.level);
  refine(workshop, arena, density.code);
}

bool is_exact(const Target& target, const Model& model) {
  const Code own = target.from_model(model);
  Code even = own;
  weigh_evenly(even);
  const auto host = make_cpu_backend();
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
