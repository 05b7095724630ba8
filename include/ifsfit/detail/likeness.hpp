// Gradient descent through the chaos game, towards a picture in colour; likeness_steps.inl has the
// arithmetic. Colours are from 0 to 1, and the picture lies within about 1 of the plane's origin.
//
// A **pool** of points is a sample of the attractor. A round lets each map copy a run of the pool
// onto a film, so neighbouring lanes share a map and land in one small patch. The round is a list
// of **passes**, each over **rows** of 32 items that any number of threads may share out.
//
// The gradient is that through a point's last map alone. What a map does to the pool is left out:
// small copies hardly show it, and following it gained less than the same time spent on rounds.
#pragma once

#include <array>

#include "ifsfit/detail/affine.hpp"
#include "ifsfit/detail/exponents.hpp"

namespace ifsfit::detail {

inline constexpr int kMostLikenessMaps = 4096;
inline constexpr int kRowLanes = 32;
/// A **step** copies one row of the pool, and a **stroke** is so many steps.
inline constexpr int kStrokeSteps = 16;

/// A map's numbers. A point keeps the share kKeep of its colour, and takes the rest from the map's.
/// The map's probability follows its area, times e to the power kFavour.
enum Trait { kA, kB, kC, kD, kE, kF, kRed, kGreen, kBlue, kKeep, kFavour, kTraits };
using Traits = std::array<float, kTraits>;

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
  int width, height;  ///< Multiples of 8 and 4. The outermost cells are never drawn.
  FieldPoint cells_per_unit, origin;
  std::array<float, 3> paper;
  float inked_cells;
  const float* planes;

  IFSFIT_SHARED int cells() const { return width * height; }
};

struct LikenessPlan {
  std::uint32_t seed = 0;
  int rounds = 0;
  /// In a round, and for the errors at the end. Each map takes one more than its share.
  int steps = 1, measuring_steps = 1;
  int pool = 1024;  ///< A power of two, from a row to 65,536.
  /// A cell's coverage is x(2 - x) up to x = 1, where x is this if the ink is evenly drawn.
  float density = 2;
  float coverage_weight = 0;              ///< Beside the colours' errors.
  float evenness_weight = 0;              ///< Of the error in the density itself.
  float first_rate = 0, last_rate = 0;    ///< Adam's, as a share of a map's own size.
  float color_pace = 1, favour_pace = 1;  ///< Times that.
  float momentum = 0.8F, memory = 0.95F;
  float least_scale = 1e-3F, most_scale = 0.9F;
  float least_keep = 0, most_keep = 0.8F, most_favour = 3;
  bool similarities = false;
};

/// The sums of red, green, blue and density, in 16 bits each, so that one addition serves all.
using FilmCell = unsigned long long;  // NOLINT(google-runtime-int): the type of CUDA's atomicAdd.

struct alignas(16) CellWords {
  std::array<std::uint32_t, 4> word;
};

enum class Pass { kBegin, kDeal, kRenew, kDraw, kWeigh, kSlope, kTrace, kMove };

/// One code's descent, in one round. A processor's threads have a film and sums each, since they
/// would be slow to add to common ones; a card has one of each.
struct Likening {
  static constexpr int kPointParts = 5;  ///< x, y, red, green and blue.
  /// The rounds before the first, which only bring the pool onto the attractor.
  static constexpr int kSettlingRounds = 8;
  static constexpr int kPadding = 8;  ///< Cells.

  LikenessTarget target;
  LikenessPlan plan;
  int count;  ///< Of maps.
  int films = 1;
  int round = -kSettlingRounds;
  Traits* maps = nullptr;
  Traits* gradient = nullptr;
  float* errors = nullptr;
  char* memory = nullptr;  ///< Of `bytes()`, and blank at first.

  IFSFIT_SHARED int steps() const {
    return round < plan.rounds ? plan.steps : plan.measuring_steps;
  }

  IFSFIT_SHARED int rows_of(Pass pass) const {
    if (pass == Pass::kDeal) return 1;
    if (pass == Pass::kBegin || pass == Pass::kMove) return divide_up(count, kRowLanes);
    if (pass == Pass::kRenew) return plan.pool / kRowLanes;
    if (pass == Pass::kWeigh || pass == Pass::kSlope) return target.cells() / kRowLanes;
    return divide_up(steps() + count, kStrokeSteps);
  }

  /// The error's slopes by a cell's density, and by that times each colour.
  IFSFIT_SHARED CellWords* values() const {
    return reinterpret_cast<CellWords*>(memory) + kPadding;
  }
  /// How those change across and down, in the two halves of each word.
  IFSFIT_SHARED CellWords* slopes() const { return values() + target.cells() + kPadding; }
  IFSFIT_SHARED FilmCell* film(int number) const {
    return reinterpret_cast<FilmCell*>(slopes() + target.cells()) + number * target.cells();
  }
  /// This round's pool, or the last one's. The points' parts lie a pool's size apart.
  IFSFIT_SHARED float* pool(int age) const {
    return reinterpret_cast<float*>(film(films)) + ((round - age) & 1) * kPointParts * plan.pool;
  }
  /// Adam's two for each map.
  IFSFIT_SHARED Traits* moments() const {
    return reinterpret_cast<Traits*>(reinterpret_cast<float*>(film(films)) +
                                     2 * kPointParts * plan.pool);
  }
  /// For each map and for the end, the probability of all before.
  IFSFIT_SHARED float* shares() const { return reinterpret_cast<float*>(moments() + 2 * count); }
  /// The slopes by a map's traits, in quanta. Those of map `count` are the sums of all.
  IFSFIT_SHARED std::uint32_t* sums(int number, int map) const {
    return reinterpret_cast<std::uint32_t*>(shares() + count + 1) +
           (number * (count + 1) + map) * kTraits;
  }

  std::size_t bytes() const {
    constexpr std::size_t kLine = 128;
    const std::size_t words =
        std::size_t{2} * kPointParts * plan.pool + std::size_t{kTraits} * (films + 3) * (count + 1);
    return kLine * divide_up((2 * sizeof(CellWords) + films * sizeof(FilmCell)) *
                                     (target.cells() + kPadding) +
                                 words * sizeof(float),
                             kLine);
  }
};

/// Calls `run(pass)` for each pass of a whole descent, in order.
template <class Run>
void run_passes(Likening& work, const Run& run) {
  run(Pass::kBegin);
  run(Pass::kDeal);
  for (work.round = -Likening::kSettlingRounds; work.round != 0; ++work.round) run(Pass::kRenew);
  for (;; ++work.round) {
    for (const Pass pass : {Pass::kRenew, Pass::kDraw, Pass::kWeigh}) run(pass);
    if (work.round == work.plan.rounds) return;
    for (const Pass pass : {Pass::kSlope, Pass::kTrace, Pass::kMove, Pass::kDeal}) run(pass);
  }
}

IFSFIT_SHARED FieldMap placing_of(const Traits& m) {
  return {m[kA], m[kB], m[kC], m[kD], m[kE], m[kF]};
}

/// Before all are scaled to sum to 1.
IFSFIT_SHARED float chance_of(const Traits& map) {
  constexpr float kEuler = 2.7182818F;
  return fabsf(map[kA] * map[kD] - map[kB] * map[kC]) * power(kEuler, map[kFavour]);
}

/// NaN becomes `low`, so that nothing after this can overflow or differ between back ends.
IFSFIT_SHARED float held_within(float value, float low, float high) {
  return value > low ? std::min(value, high) : low;
}

IFSFIT_SHARED void hold_in_bounds(Traits& map, const LikenessPlan& plan) {
  constexpr float kReach = 2;
  constexpr float kTiny = 1e-12F;
  IFSFIT_UNROLLED
  for (int trait = kA; trait <= kF; ++trait) map[trait] = held_within(map[trait], -kReach, kReach);
  if (fabsf(map[kA]) + fabsf(map[kB]) + fabsf(map[kC]) + fabsf(map[kD]) < kTiny)
    map[kA] = map[kD] = plan.least_scale;
  // The map's turning and its mirroring part are each scaled, to give it these singular values.
  const auto [turning, mirroring] = scales_of(placing_of(map));
  const float main = std::max(turning, mirroring);
  const float rest = plan.similarities ? 0 : std::min(turning, mirroring);
  const float larger = held_within(main + rest, plan.least_scale, plan.most_scale);
  const float smaller = held_within(main - rest, plan.least_scale, larger);
  const float of_main = (larger + smaller) / (4 * std::max(main, kTiny));
  const float of_rest = (larger - smaller) / (4 * std::max(rest, kTiny));
  const float turn = turning >= mirroring ? of_main : of_rest;
  const float mirror = turning >= mirroring ? of_rest : of_main;
  const FieldPoint even{turn * (map[kA] + map[kD]), turn * (map[kC] - map[kB])};
  const FieldPoint odd{mirror * (map[kA] - map[kD]), mirror * (map[kC] + map[kB])};
  map[kA] = even.x + odd.x;
  map[kB] = odd.y - even.y;
  map[kC] = odd.y + even.y;
  map[kD] = even.x - odd.x;
  IFSFIT_UNROLLED
  for (int trait = kRed; trait <= kBlue; ++trait) map[trait] = held_within(map[trait], 0, 1);
  map[kKeep] = held_within(map[kKeep], plan.least_keep, plan.most_keep);
  map[kFavour] = held_within(map[kFavour], -plan.most_favour, plan.most_favour);
}

}  // namespace ifsfit::detail
