#include "optimise/assrs.hpp"

namespace ifsfit {

Assrs::Assrs(const AssrsSettings& settings, std::size_t points)
    : settings_(settings), strides_(points, {settings.first_step, 0}) {
  require(settings.first_step > 0 && settings.growth > 1,
          "ASSRS needs a step, and a growth above 1");
}

void Assrs::improve(const Problem& problem, std::span<Trial> points, Random& random) {
  std::vector<Vector> positions;
  for (std::size_t index = 0; index < points.size(); ++index) {
    const Vector& centre = points[index].position;
    for (const double factor : {1.0, settings_.growth}) {
      positions.push_back(
          moved(centre, factor * strides_[index].step, random_direction(centre.size(), random)));
      problem.confine(positions.back());
    }
  }
  const std::vector<Trial> trials = evaluate(problem.objective, std::move(positions));
  for (std::size_t index = 0; index < points.size(); ++index) {
    Stride& stride = strides_[index];
    const bool larger_wins = trials[2 * index + 1].value < trials[2 * index].value;
    const Trial& winner = trials[2 * index + (larger_wins ? 1 : 0)];
    if (winner.value < points[index].value) {
      points[index] = winner;
      stride = {stride.step * (larger_wins ? settings_.growth : 1), 0};
    } else if (++stride.failures >= settings_.patience) {
      const double shorter = stride.step / settings_.growth;
      stride = {shorter < settings_.least_step ? settings_.first_step : shorter, 0};
    }
  }
}

}  // namespace ifsfit
