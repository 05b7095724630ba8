// Tone curves: between a density, as a share of the white point, and a level from 0 to 1.
#pragma once

#include <map>
#include <span>
#include <string>

#include "ifsfit/model.hpp"

namespace ifsfit {

inline constexpr int kMostSupersample = 4;
inline constexpr double kMostFlameFilter = 4;

struct Curve {
  ToneCurve kind = ToneCurve::kLinear;
  double parameter = 1;

  double level_of(double density) const;
  double density_of(double level) const;
  bool operator==(const Curve&) const = default;
};

/// The parameter that a curve has unless one is given.
double usual_parameter(ToneCurve kind);

std::string name_of(ToneCurve kind);

/// Throws an InputError for a value that cannot be drawn.
void check_tone(const Tone& tone);

}  // namespace ifsfit
