#include "search/published/methods.hpp"

#include "search/evolve/moves.hpp"
#include "search/published/gapso.hpp"
#include "search/published/map_space.hpp"
#include "search/published/publishing.hpp"
#include "search/published/settings.hpp"
#include "search/published/sscf.hpp"
#include "search/refine/local_search.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kWeightedMap = kCoefficients + 1;

bool scores_collage(Preset preset, const Parameters& parameters) {
  return preset == Preset::kBat && !parameters.scores_attractor;
}

/// The bat and cuckoo papers fix the number of maps, and search for their probabilities too. A
/// position holds the coefficients and then the weight of each map in turn.
Code run_with_free_weights(SearchContext& context, const Scoring& scoring, Preset preset,
                           const std::optional<Code>& init) {
  const Parameters& parameters = context.parameters;
  const MapSpace space(context);
  const int count =
      preset == Preset::kCuckoo
          ? std::clamp(settings::kCuckooMaps, parameters.maps.least, parameters.maps.most)
          : parameters.maps.most;
  const std::size_t maps = init ? std::max<std::size_t>(count, init->size()) : count;
  const auto decode = [&](const Vector& position) {
    Code code;
    for (std::size_t at = 0; at < position.size(); at += kWeightedMap)
      code.push_back({affine_from(std::span(position).subspan(at)), position[at + kCoefficients],
                      context.target.colors.front()});
    normalise_probabilities(code);
    return code;
  };
  const auto confine = [&](Vector& position) {
    for (std::size_t at = 0; at < position.size(); at += kWeightedMap) {
      space.confine(std::span(position).subspan(at, kCoefficients));
      double& weight = position[at + kCoefficients];
      weight = std::clamp(weight, settings::kLeastProbability, 1.0);
    }
  };
  std::optional<Code> unused_init = init;
  const auto sample = [&](Random& random) {
    const bool given = unused_init.has_value();
    Code code = std::exchange(unused_init, {}).value_or(space.random_code(count, random));
    pad_code(code, static_cast<int>(maps));
    Vector position;
    for (const Map& map : code) {
      std::ranges::copy(coefficients(map.transform), std::back_inserter(position));
      position.push_back(given ? map.probability : random.uniform());
    }
    confine(position);
    return position;
  };
  const Objective attractor_errors = [&](const std::vector<Vector>& positions) {
    std::vector<Code> codes(positions.size());
    std::ranges::transform(positions, codes.begin(), decode);
    return shape_errors(context, scoring, codes, [](const Code&) { return true; });
  };
  Problem problem{attractor_errors, sample, confine};
  const ProbeFieldPtr figure = figure_points(context.target, scoring.level);
  const auto collages = [&](const std::vector<Vector>& positions) {
    CopiesCall call{.target = figure, .group = static_cast<int>(maps)};
    for (const Vector& position : positions) {
      for (const Map& map : decode(position))
        call.copies.push_back(figure->whole_copy(scoring.level.to_cells * map.transform));
    }
    return context.run(call).counts;
  };
  if (scores_collage(preset, parameters)) {
    problem.objective = [&](const std::vector<Vector>& positions) {
      Vector errors(positions.size());
      std::ranges::transform(collages(positions), errors.begin(), scoring.error);
      return errors;
    };
  }
  const Monitor monitor = [&, published = kInfeasible](const Trial& best) mutable {
    context.log.count_iteration();
    if (best.value >= std::exchange(published, best.value)) return true;
    if (scores_collage(preset, parameters)) {
      // The collage does not depend on the probabilities, so the search leaves them at random.
      publish(context, code_from(transforms_of(decode(best.position))),
              collages({best.position}).front(), scoring.level);
    } else {
      publish(context, decode(best.position), scoring);
    }
    return true;
  };
  context.log.enter(preset == Preset::kBat ? "bat" : "cuckoo");
  const Trial best =
      preset == Preset::kBat
          ? bat_search(problem, kWeightedMap, parameters.population, parameters.iterations,
                       parameters.bat, context.random, monitor)
          : cuckoo_search(problem, parameters.population, parameters.iterations, parameters.cuckoo,
                          context.random, monitor);
  return decode(best.position);
}

/// MADS or Luus-Jaakola, among the codes that meet Eq. 9.
void refine_as_published(SearchContext& context, const Scoring& scoring, const Code& code) {
  const double cells = scoring.level.cells_per_unit;
  const auto contracts = [](const Code& one) {
    return std::ranges::all_of(transforms_of(one), is_contraction);
  };
  search_locally(
      context, code,
      {.frame = context.target.frame,
       .cells_per_unit = cells,
       .iterations = context.parameters.local_iterations,
       .first_step = settings::kPublishedRefineStep * cells,
       .last_step = settings::kPublishedLastRefineStep * cells,
       .is_exhaustive = true,
       .errors =
           [&](const std::vector<Code>& codes) {
             return shape_errors(context, scoring, codes, contracts);
           },
       .on_improvement = [&](const Code& better) { publish(context, better, scoring); }});
}

}  // namespace

double published_error(const Counts& counts, const Level& picture, Fitness fitness) {
  const Overlap overlap = overlap_of(counts, picture);
  if (fitness == Fitness::kIou) return 1 - overlap.iou();
  const Grid& grid = picture.canvas->grid;
  return static_cast<double>(overlap.mismatches()) / ((grid.width - 2) * (grid.height - 2));
}

void run_published_method(SearchContext& context, Preset preset, const Mask& labels,
                          const std::optional<Code>& init) {
  const Parameters& parameters = context.parameters;
  const Level picture = whole_picture_level(context.target, labels, parameters.mesh);
  const Scoring scoring{
      picture, context.walk_of(parameters.points > 0 ? parameters.points : picture.points),
      [&](const Counts& counts) { return published_error(counts, picture, parameters.fitness); }};
  // The clock is watched only once there is a result, and a first generation may take long.
  publish(context,
          init.value_or(MapSpace(context).random_code(parameters.maps.least, context.random)),
          scoring);
  const int colors = context.target.clusters();
  Code found;
  if (preset == Preset::kPaper) {
    found = run_gapso(context, scoring, init);
  } else if (preset == Preset::kCuckoo && !init && colors > 1 && colors >= parameters.maps.least &&
             colors <= parameters.maps.most) {
    context.log.enter("cuckoo");
    found = code_of(find_sscf(context, labels, 1, [] {}), context.target);
  } else {
    found = run_with_free_weights(context, scoring, preset, init);
  }
  if (scores_collage(preset, parameters) && parameters.refiner == Refiner::kNone) return;
  publish(context, found, scoring);
  context.log.enter("refine");
  refine_as_published(context, scoring, found);
}

}  // namespace ifsfit
