#include "optimise/assrs.hpp"

namespace ifsfit {

void assrs_step(const Problem& problem, const AssrsSettings& settings, std::span<Climber> points,
                Random& random) {
  require(settings.first_step > 0 && settings.growth > 1,
          "ASSRS needs a step, and a growth above 1");
  std::vector<Vector> positions;
  for (Climber& point : points) {
    if (point.step == 0) point.step = settings.first_step;
    for (const double factor : {1.0, settings.growth}) {
      positions.push_back(moved(point.position, factor * point.step,
                                random_direction(point.position.size(), random)));
      problem.confine(positions.back());
    }
  }
  const std::vector<Trial> trials = evaluate(problem.objective, std::move(positions));
  for (std::size_t index = 0; index < points.size(); ++index) {
    Climber& point = points[index];
    const bool larger_wins = trials[2 * index + 1].value < trials[2 * index].value;
    const Trial& winner = trials[2 * index + (larger_wins ? 1 : 0)];
    if (winner.value < point.value) {
      point = {winner, point.step * (larger_wins ? settings.growth : 1), 0};
    } else if (++point.failures >= settings.patience) {
      const double shorter = point.step / settings.growth;
      point.step = shorter < settings.least_step ? settings.first_step : shorter;
      point.failures = 0;
    }
  }
}

}  // namespace ifsfit
