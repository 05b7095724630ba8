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

/// A place on the palette, or kInsideLevel.
IFSFIT_SHARED float escape_level(const EscapeScene& scene, int column, int row) {
  constexpr double kHuge = 1e36;
  const auto narrowed = [](double value) {
    return value < kHuge ? static_cast<float>(value) : static_cast<float>(kHuge);
  };
  double x = scene.left + column * scene.across;
  double y = scene.top + row * scene.down;
  double stretch = scene.pixel * scene.pixel;  // The square of what has become of a pixel's side.
  for (int step = 0; step < scene.steps; ++step) {
    const double square = x * x + y * y;
    if (square > scene.radius * scene.radius) {
      if (scene.level == EscapeLevel::kSteps) return static_cast<float>(step);
      const float size = logarithm(narrowed(square)) / 2;
      if (scene.level == EscapeLevel::kDistance)
        return kLevelsPerPixel * size * sqrtf(narrowed(square / stretch));
      return std::max(0.0F, static_cast<float>(step + 1) -
                                logarithm(size) / logarithm(static_cast<float>(scene.power)));
    }
    double real = x * x - y * y;
    double imaginary = 2 * x * y;
    double growth = scene.power * scene.power * square;
    for (int power = 2; power < scene.power; ++power) {
      const double next = real * x - imaginary * y;
      imaginary = real * y + imaginary * x;
      real = next;
      growth *= square;
    }
    if (scene.level == EscapeLevel::kDistance) stretch *= growth;
    x = real + scene.real;
    y = imaginary + scene.imaginary;
  }
  return kInsideLevel;
}

}  // namespace ifsfit::detail
