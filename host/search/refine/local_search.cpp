#include "search/refine/local_search.hpp"

#include "optimise/luus_jaakola.hpp"
#include "optimise/mads.hpp"
#include "search/refine/local_coordinates.hpp"

namespace ifsfit {

using namespace settings;

Code search_locally(SearchContext& context, const Code& start, const LocalSearch& search) {
  if (context.parameters.refiner == Refiner::kNone || search.iterations == 0) return start;
  const LocalCoordinates coordinates(start, search.frame, search.cells_per_unit);
  const Objective objective = [&](const std::vector<Vector>& positions) {
    std::vector<Code> codes;
    codes.reserve(positions.size());
    for (const Vector& position : positions) codes.push_back(coordinates.code_at(position));
    return search.errors(codes);
  };
  const Monitor monitor = [&, least = kInfeasible](const Trial& best) mutable {
    context.log.count_iteration();
    if (best.value < std::exchange(least, best.value) && search.on_improvement)
      search.on_improvement(coordinates.code_at(best.position));
    return true;
  };
  const Vector origin(start.size() * kCoefficients);
  if (context.parameters.refiner == Refiner::kLuusJaakola) {
    const LuusJaakolaSettings own{.iterations = search.iterations,
                                  .first_range = search.first_step / (search.is_exhaustive ? 4 : 2),
                                  .shrink = search.is_exhaustive ? kSlowShrink : kQuickShrink};
    return coordinates.code_at(
        luus_jaakola(objective, origin, own, context.random, monitor).position);
  }

  const SearchStep along_suggestion = [&](const Vector& position) {
    const Vector step = difference(
        coordinates.position_of(search.suggest(coordinates.code_at(position))), position);
    std::vector<Vector> points;
    for (const double share : kSuggestedSteps) points.push_back(moved(position, share, step));
    return points;
  };
  const MadsSettings own{search.iterations,
                         search.first_step,
                         search.last_step,
                         search.is_exhaustive ? std::numeric_limits<int>::max() : kRefineDirections,
                         search.is_exhaustive ? 0 : kRefineGain,
                         search.is_exhaustive};
  return coordinates.code_at(mads(objective, origin, own,
                                  search.suggest ? along_suggestion : SearchStep(), context.random,
                                  monitor)
                                 .position);
}

}  // namespace ifsfit
