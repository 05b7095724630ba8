// Registration of single maps: its data, and its arithmetic for one start at a time.
#pragma once

#include "ifsfit/detail/affine.hpp"
#include "ifsfit/detail/chaos_game.hpp"

namespace ifsfit::detail {

/// Registration measures in these units to the ink's longer side, so a point packs into 32 bits.
inline constexpr float kFieldUnits = 16384.0F;
/// This many consecutive starts share their goals; the widest vector holds as many.
inline constexpr int kStartsPerGroup = 16;

struct Registered {
  FieldMap map;
  float covered;  ///< The share of its goals that the copy reaches; 0 for a dropped start.
  float excess;   ///< The copy's mean distance outside the ink, in tolerances.
};

/// For every cell, the nearest ink point: x in the low half of a word, y in the high half.
struct NearestField {
  Grid grid;
  int origin_column = 0, origin_row = 0;
  float cells_per_unit = 0;
  const std::int32_t* nearest = nullptr;
  FieldPoint known_low{}, known_high{};  ///< Beyond these, any point may be on the figure.
};

struct Schedule {
  int steps = 0;
  int samples = 0;  ///< For each term in each step.
  float first_sigma = 0, last_sigma = 0;
  float tolerance = 0;      ///< How near counts as reached, when the result is measured.
  float inside_weight = 0;  ///< Of the stay-inside term, against the cover term's inliers.
  /// Of a point that is on the ink already, and would only hold the map back.
  float resting_weight = 0;
  float damping = 0;
  float overshoot = 0;
  float flatness = 0;  ///< Added to the normal matrix, so that a map with det = 0 has an inverse.
  float smallest_sigma_share = 0, sigma_share_per_scale = 0;  ///< Small maps get less sigma.
  float max_determinant = 0, max_radius = 0;

  /// Every step, and then the measurement, takes fresh points.
  IFSFIT_SHARED int points() const { return (steps + 1) * samples; }
};

namespace scalar {

using Real = float;
using Flag = bool;

IFSFIT_SHARED Real splat(float value) { return value; }
IFSFIT_SHARED Real mul_add(Real a, Real b, Real c) { return fmaf(a, b, c); }
IFSFIT_SHARED Real root(Real value) { return sqrtf(value); }
IFSFIT_SHARED Real magnitude(Real value) { return fabsf(value); }
IFSFIT_SHARED Real smaller(Real a, Real b) { return a < b ? a : b; }
IFSFIT_SHARED Real larger(Real a, Real b) { return a > b ? a : b; }
IFSFIT_SHARED Real select(Flag flag, Real yes, Real no) { return flag ? yes : no; }
IFSFIT_SHARED Flag both(Flag a, Flag b) { return a && b; }

IFSFIT_SHARED int field_line(const NearestField& field, float value, int origin, int lines) {
  const std::int32_t bits =
      bits_of(fmaf(value, field.cells_per_unit, kRounder + static_cast<float>(origin)));
  const std::int32_t line = (bits > kRounderBits ? bits : kRounderBits) - kRounderBits;
  return line < lines ? line : lines - 1;
}

IFSFIT_SHARED void move_to_nearest_ink(const NearestField& field, Real& x, Real& y) {
  const int column = field_line(field, x, field.origin_column, field.grid.width);
  const int row = field_line(field, y, field.origin_row, field.grid.height);
  const std::int32_t packed = field.nearest[row * field.grid.stride + column];
  x = static_cast<std::int16_t>(packed);
  y = static_cast<float>(packed >> 16);
}

#include "ifsfit/detail/registration_steps.inl"

template <class Sum = SumInTurn>
IFSFIT_SHARED Registered register_start(const NearestField& field, const Schedule& schedule,
                                        const FieldPoint* sources, const FieldPoint* goals,
                                        const FieldMap& start) {
  Lanes map{start.a, start.b, start.c, start.d, start.e, start.f};
  const Quality quality = register_lanes<Sum>(field, schedule, sources, goals, map);
  return {{map.a, map.b, map.c, map.d, map.e, map.f}, quality.covered, quality.excess};
}

}  // namespace scalar
}  // namespace ifsfit::detail
