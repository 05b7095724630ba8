#include "search/refine/refinement.hpp"

#include "search/core/alignment.hpp"
#include "search/core/encoding.hpp"
#include "search/refine/local_search.hpp"
#include "search/refine/settings.hpp"

namespace ifsfit {
namespace {

/// Two sets of sparse dots share few cells however well they match, so those are refined coarser.
const Level& level_to_refine(const Target& target) {
  return target.has_sparse_dots ? target.fine() : target.sharp;
}

double mean_distance(const Code& first, const Code& second, const Affine& frame) {
  double mean = 0;
  for (std::size_t map = 0; map < first.size(); ++map)
    mean +=
        first[map].probability * map_distance(first[map].transform, second[map].transform, frame);
  return mean;
}

}  // namespace

Code refine(SearchContext& context, const Code& code, std::int64_t points) {
  const Target& target = context.target;
  const Scoring scoring = scoring_against_ink(level_to_refine(target), context.walk_of(points),
                                              context.parameters.fitness);
  LocalSearch search{.frame = target.frame,
                     .cells_per_unit = scoring.level.cells_per_unit,
                     .iterations = context.parameters.local_iterations,
                     .first_step = settings::kFirstRefineStep,
                     .last_step = settings::kLastRefineStep,
                     .errors = [&](const std::vector<Code>& codes) {
                       return shape_errors(context, scoring, codes,
                                           [](const Code& one) { return is_usable(one); });
                     }};
  if (context.parameters.use_alignment) {
    search.suggest = [&](const Code& here) {
      return alignment_step(context, scoring.level, here, scoring.walk, settings::kRefineAlignCells,
                            1);
    };
  }
  return search_locally(context, code, search);
}

Code refine_exact(SearchContext& context, Code code, std::int64_t points) {
  const auto& parameters = context.parameters;
  if (!parameters.use_alignment || parameters.refiner != Refiner::kMads)
    return refine(context, code, points);
  const Level& level = level_to_refine(context.target);
  const Code start = code;
  const int steps = std::min(parameters.local_iterations, settings::kMostSettlingSteps);
  double farthest = 0;
  for (int step = 0; step < steps; ++step) {
    context.log.count_iteration();
    code = alignment_step(context, level, code, context.walk_of(points),
                          settings::kRefineAlignCells, settings::kAlignOvershoot);
    const double distance = mean_distance(start, code, context.target.frame);
    if (distance <= settings::kLeastHeadway * std::exchange(farthest, distance)) break;
  }
  return code;
}

}  // namespace ifsfit
