#include "search/refine/refinement.hpp"

#include "optimise/luus_jaakola.hpp"
#include "optimise/mads.hpp"
#include "search/core/alignment.hpp"
#include "search/refine/local_coordinates.hpp"
#include "search/refine/settings.hpp"

namespace ifsfit {
using namespace settings;

Code refine(SearchContext& context, const Scoring& scoring, const Code& code) {
  const Parameters& parameters = context.parameters;
  if (parameters.refiner == Refiner::kNone || parameters.local_iterations == 0) {
    context.publish(code, context.score(scoring.level, {&code, 1}, scoring.walk).counts.front(),
                    scoring.level);
    return code;
  }
  const LocalCoordinates coordinates(code, context.target.frame, scoring.level.cells_per_unit);
  const Decoder decode = [&](const Vector& position) {
    Code moved = coordinates.code_at(position);
    return is_usable(moved) ? std::optional(std::move(moved)) : std::nullopt;
  };
  const Objective objective = shape_objective(context, scoring, decode);
  const Monitor monitor = publishing_monitor(context, scoring, decode);
  const Vector start(code.size() * kCoefficients);

  if (parameters.refiner == Refiner::kLuusJaakola) {
    const LuusJaakolaSettings own{.iterations = parameters.local_iterations,
                                  .first_range = kFirstRefineStep / 2,
                                  .shrink = kRefineShrink};
    return coordinates.code_at(
        luus_jaakola(objective, start, own, context.random, monitor).position);
  }

  const SearchStep along_alignment = [&](const Vector& position) {
    const Code here = coordinates.code_at(position);
    const Vector step =
        difference(coordinates.position_of(alignment_step(context, scoring.level, here,
                                                          scoring.walk, kRefineAlignCells)),
                   position);
    std::vector<Vector> points;
    for (const double share : kRefineAlignSteps) points.push_back(moved(position, share, step));
    return points;
  };
  const MadsSettings own{parameters.local_iterations, kFirstRefineStep, kLastRefineStep,
                         kRefineDirections, kRefineGain * objective({start}).front()};
  return coordinates.code_at(mads(objective, start, own,
                                  parameters.use_alignment ? along_alignment : SearchStep(),
                                  context.random, monitor)
                                 .position);
}

}  // namespace ifsfit
