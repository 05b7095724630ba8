#include "search/refine/probabilities.hpp"

#include "search/refine/settings.hpp"

namespace ifsfit {

using namespace settings;

Sampling fit_probabilities(SearchContext& context, const Sampling& start) {
  const Level& level = context.target.sharp;
  const detail::WeighingPlan plan{kDensityBlock, static_cast<float>(level.cells_per_unit),
                                  kFragileShare, kDensityPrior, level.canvas->known};
  const auto limited = [](double step) {
    return std::clamp(step, -kLongestDensityStep, kLongestDensityStep);
  };
  const auto scaled = [](std::int64_t points, double step) {
    return std::min<std::int64_t>(std::llround(static_cast<double>(points) * std::exp(step)),
                                  kMostPoints);
  };
  Sampling best = start;
  Sampling next = start;
  double least_error = std::numeric_limits<double>::infinity();
  for (int round = 0; round < kDensityRounds; ++round) {
    const detail::Weighing found =
        context
            .run(WeighCall{level.canvas, batch_of(level, {&next.code, 1}),
                           context.walk_of(next.points), plan})
            .front();
    // Far too many points would be answered by starving some maps, so their number comes first.
    const double alone = limited((static_cast<double>(found.shortfall) - found.surplus) /
                                 (found.fragile / kFragileShare + kDensityPrior));
    if (alone < -kLongestDensityStep / 2 && std::isinf(least_error)) {
      next.points = scaled(next.points, alone);
      continue;
    }
    if (found.square_error >= (1 + kDensityNoise) * least_error) break;
    least_error = std::min<double>(least_error, found.square_error);
    best = next;
    if (std::ranges::all_of(found.step,
                            [](float step) { return std::abs(step) < kSettledDensityStep; }))
      break;
    for (std::size_t map = 0; map < next.code.size(); ++map)
      next.code[map].probability = std::max(
          next.code[map].probability * std::exp(limited(found.step[map])), kLeastProbability);
    normalise_probabilities(next.code);
    next.points = scaled(next.points, limited(found.step[next.code.size()]));
  }
  return best;
}

}  // namespace ifsfit
