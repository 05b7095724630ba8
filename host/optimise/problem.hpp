// Where problems and optimisers meet: one call that scores a batch. Lower is better.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <limits>
#include <numeric>
#include <string>
#include <vector>

#include "ifsfit/text.hpp"
#include "model/random.hpp"

namespace ifsfit {

using Vector = std::vector<double>;

/// The value of a position that breaks a constraint.
inline constexpr double kInfeasible = std::numeric_limits<double>::infinity();

using Objective = std::function<Vector(const std::vector<Vector>&)>;

struct Trial {
  Vector position;
  double value = kInfeasible;
};

/// Sees the best trial after each iteration, and returns false to stop.
using Monitor = std::function<bool(const Trial&)>;

/// A problem for the optimisers that start at random.
struct Problem {
  Objective objective;
  std::function<Vector(Random&)> sample;
  std::function<void(Vector&)> confine;  ///< Brings a position back within bounds.
};

inline std::vector<Trial> evaluate(const Objective& objective, std::vector<Vector> positions) {
  const Vector values = objective(positions);
  std::vector<Trial> trials;
  for (std::size_t index = 0; index < values.size(); ++index)
    trials.push_back({std::move(positions[index]), values[index]});
  return trials;
}

inline std::vector<Trial> random_population(const Problem& problem, int size, Random& random) {
  std::vector<Vector> positions(size);
  for (Vector& position : positions) position = problem.sample(random);
  return evaluate(problem.objective, std::move(positions));
}

/// Tells whether one of the `trials` took the place of `best`.
inline bool keep_best(Trial& best, const std::vector<Trial>& trials) {
  const auto lowest = std::ranges::min_element(trials, {}, &Trial::value);
  if (lowest == trials.end() || !(lowest->value < best.value || best.position.empty()))
    return false;
  best = *lowest;
  return true;
}

/// `from` plus `scale` times `direction`.
inline Vector moved(Vector from, double scale, const Vector& direction) {
  for (std::size_t axis = 0; axis < from.size(); ++axis) from[axis] += scale * direction[axis];
  return from;
}

inline Vector difference(const Vector& to, const Vector& from) { return moved(to, -1, from); }

inline double norm(const Vector& vector) {
  return std::sqrt(std::inner_product(vector.begin(), vector.end(), vector.begin(), 0.0));
}

/// Uniform on the unit sphere (Marsaglia).
inline Vector random_direction(std::size_t dimensions, Random& random) {
  Vector direction(dimensions);
  for (double& component : direction) component = random.normal();
  return moved(Vector(dimensions), 1 / norm(direction), direction);
}

}  // namespace ifsfit
