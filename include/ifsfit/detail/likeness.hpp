// Gradient descent through the chaos game, towards a picture in colour; likeness_steps.inl has the
// arithmetic. Colours are from 0 to 1, and the picture lies within about 1 of the plane's origin.
//
// The walkers stand in a square. In even steps each of its rows shares a map, and in odd steps each
// column. So a vector or a warp never has to choose, no walker is ever moved in memory, and every
// map of one step meets every map of the next exactly once.
#pragma once

#include <array>

#include "ifsfit/detail/affine.hpp"
#include "ifsfit/detail/chaos_game.hpp"
#include "ifsfit/detail/exponents.hpp"
#include "ifsfit/detail/philox.hpp"

namespace ifsfit::detail {

inline constexpr int kSquareSide = 32;
inline constexpr int kSquareWalkers = kSquareSide * kSquareSide;
/// A **sweep** is so many steps, and the gradient reaches back to its first.
inline constexpr int kSweepSteps = 12;
inline constexpr int kSweepPoints = kSquareWalkers * kSweepSteps;
/// The error is reported in so many zones each way.
inline constexpr int kErrorZonesAcross = 16;
inline constexpr int kErrorZones = kErrorZonesAcross * kErrorZonesAcross;

/// A map's numbers. A point keeps the share kKeep of its colour, and takes the rest from the map's.
/// The map's probability follows its area, times e to the power kFavour.
enum Trait { kA, kB, kC, kD, kE, kF, kRed, kGreen, kBlue, kKeep, kFavour, kTraits };
using Traits = std::array<float, kTraits>;
/// A step needs all but the last.
inline constexpr int kStepTraits = kFavour;

/// The planes of a target. The colours are those shown, less the paper's. A cell's errors count by
/// its weight, and any point in it costs its toll.
enum TargetPlane {
  kShownRed,
  kShownGreen,
  kShownBlue,
  kCoverage,
  kCellWeight,
  kToll,
  kTargetPlanes
};

struct LikenessTarget {
  int width, height;  ///< The width is a multiple of 16. The outermost cells are never drawn.
  float cells_per_unit;
  FieldPoint origin;
  std::array<float, 3> paper;
  float inked_cells;
  const float* planes;

  IFSFIT_SHARED int cells() const { return width * height; }
};

struct LikenessPlan {
  std::uint32_t seed = 0;
  int rounds = 0;
  int sweeps = 1;            ///< In each round.
  int measuring_sweeps = 1;  ///< For the errors at the end.
  /// A cell's coverage is x(2 - x) up to x = 1, where x is this if the ink is evenly drawn.
  float density = 2;
  float coverage_weight = 0;              ///< Beside the colours' errors.
  float evenness_weight = 0;              ///< Of the error in the density itself.
  float first_rate = 0, last_rate = 0;    ///< Adam's, which falls by a constant factor.
  float color_pace = 1, favour_pace = 1;  ///< Times that.
  float momentum = 0.8F, memory = 0.95F;
  float discount = 0.6F;  ///< For each step, of the error that a map's probability answers for.
  float most_stretch = 0.92F, most_keep = 0.8F, least_area = 1e-4F;
};

struct alignas(16) CellWords {
  std::array<std::uint32_t, 4> word;
};

/// What a team reads and writes most. `Lanes` of a map's sums stand side by side.
template <int Lanes>
struct alignas(Lanes > 1 ? 64 : 16) LikenessTables {
  template <class T>
  using Columns = std::array<T, kSquareSide>;

  std::array<std::array<Columns<float>, kStepTraits>, kSweepSteps / 2> column_maps;
  std::array<std::array<Columns<std::uint32_t>, kTraits>, kSweepSteps / 2> column_sums;
  std::array<std::array<std::array<std::uint32_t, Lanes>, kTraits>, kMaxKernelMaps> map_sums;
  std::array<Traits, kMaxKernelMaps> maps;
  std::array<float, kMaxKernelMaps> chances;  ///< Summed up to each map.
  std::array<std::uint32_t, kMaxKernelMaps> uses;
  std::array<Columns<std::uint8_t>, kSweepSteps> dealt;
  float mean_error;
};

/// What it needs more seldom.
struct alignas(64) LikenessStore {
  /// Each walker's place and colour: at the start of a round, and on the way.
  using Walkers = std::array<std::array<float, kSquareWalkers>, 5>;
  Walkers at_start, on_way;
  std::array<Traits, kMaxKernelMaps> slopes, first_moments, second_moments;
  std::array<float, kMaxKernelMaps> round_uses;
};

struct LikenessResult {
  std::array<float, kErrorZones> errors;  ///< Sums over their cells.
};

IFSFIT_SHARED float area_of(const Traits& map, const LikenessPlan& plan) {
  return fabsf(map[kA] * map[kD] - map[kB] * map[kC]) + plan.least_area;
}

/// Before all are scaled to sum to 1.
IFSFIT_SHARED float chance_of(const Traits& map, const LikenessPlan& plan) {
  constexpr float kEuler = 2.7182818F;
  return area_of(map, plan) * power(kEuler, map[kFavour]);
}

/// NaN becomes `low`, so that nothing after this can overflow or differ between back ends.
IFSFIT_SHARED float held_within(float value, float low, float high) {
  return value > low ? std::min(value, high) : low;
}

IFSFIT_SHARED void hold_in_bounds(Traits& map, const LikenessPlan& plan) {
  constexpr float kReach = 3;
  IFSFIT_UNROLLED
  for (int trait = kA; trait <= kF; ++trait) map[trait] = held_within(map[trait], -kReach, kReach);
  const float stretch = scales_of({map[kA], map[kB], map[kC], map[kD], 0, 0}).larger();
  IFSFIT_UNROLLED
  for (int trait = kA; trait <= kD; ++trait)
    map[trait] *= plan.most_stretch / std::max(stretch, plan.most_stretch);
  IFSFIT_UNROLLED
  for (int trait = kRed; trait <= kBlue; ++trait) map[trait] = held_within(map[trait], 0, 1);
  map[kKeep] = held_within(map[kKeep], 0, plan.most_keep);
  map[kFavour] = held_within(map[kFavour], -kReach, kReach);
}

}  // namespace ifsfit::detail
