// How soon the points of a grid escape from a Julia set, as every back end must compute it.
#pragma once

#include "ifsfit/detail/exponents.hpp"

namespace ifsfit::detail {

inline constexpr float kInsideLevel = -1;
inline constexpr float kLevelsPerPixel = 4;

enum class EscapeLevel : std::int32_t { kSteps, kSmoothSteps, kDistance };

struct EscapeScene {
  double left, top;     ///< The first point.
  double across, down;  ///< From one point to the next.
  double real, imaginary, radius;
  double pixel;  ///< The unit of distance.
  int width, height, power, steps;
  EscapeLevel level;
};

/// Where a pixel's point has got to. `Number` is a double, or a vector of them.
template <class Number>
struct Orbit {
  Number x, y;
  Number stretch;  ///< The square of what has become of a pixel's side.

  IFSFIT_SHARED Number square() const { return x * x + y * y; }
  IFSFIT_SHARED auto has_escaped(const EscapeScene& scene) const {
    return square() > scene.radius * scene.radius;
  }

  IFSFIT_SHARED Orbit next(const EscapeScene& scene) const {
    Number real = x * x - y * y;
    Number imaginary = 2 * x * y;
    Number growth = static_cast<double>(scene.power * scene.power) * square();
    for (int power = 2; power < scene.power; ++power) {
      const Number product = real * x - imaginary * y;
      imaginary = real * y + imaginary * x;
      real = product;
      growth *= square();
    }
    return {real + scene.real, imaginary + scene.imaginary,
            scene.level == EscapeLevel::kDistance ? stretch * growth : stretch};
  }
};

IFSFIT_SHARED Orbit<double> first_orbit(const EscapeScene& scene, int column, int row) {
  return {scene.left + column * scene.across, scene.top + row * scene.down,
          scene.pixel * scene.pixel};
}

/// Of an orbit that has escaped after so many steps, or has used them all.
IFSFIT_SHARED float level_of(const EscapeScene& scene, const Orbit<double>& orbit, int steps) {
  constexpr double kHuge = 1e36;
  const auto narrowed = [](double value) {
    return value < kHuge ? static_cast<float>(value) : static_cast<float>(kHuge);
  };
  if (steps == scene.steps) return kInsideLevel;
  if (scene.level == EscapeLevel::kSteps) return static_cast<float>(steps);
  const float size = logarithm(narrowed(orbit.square())) / 2;
  if (scene.level == EscapeLevel::kDistance)
    return kLevelsPerPixel * size * sqrtf(narrowed(orbit.square() / orbit.stretch));
  return std::max(0.0F, static_cast<float>(steps + 1) -
                            logarithm(size) / logarithm(static_cast<float>(scene.power)));
}

/// A place on the palette, or kInsideLevel.
IFSFIT_SHARED float escape_level(const EscapeScene& scene, int column, int row) {
  Orbit<double> orbit = first_orbit(scene, column, row);
  int steps = 0;
  for (; steps < scene.steps && !orbit.has_escaped(scene); ++steps) orbit = orbit.next(scene);
  return level_of(scene, orbit, steps);
}

}  // namespace ifsfit::detail
