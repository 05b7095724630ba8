// The tuning constants of the population and the annealing. Lengths are in units of the ink's
// longer side unless they say cells, and shares are fractions of 1.
#pragma once

#include <array>

#include "search/core/settings.hpp"

namespace ifsfit::settings {

// Maps that only make up the number demanded
inline constexpr double kPaddingWeight = 0.1;

// Annealing
struct AnnealLevel {
  int cells;
  int generations;   ///< A multiple of the selection period.
  int point_factor;  ///< A thin fringe that few points reach is part of the attractor too.
  int narrowing;     ///< Only one in so many of the last level's chains goes on to it.
};
/// On a coarser first level, a stroke that is full of holes would pass for a solid one.
inline constexpr std::array<AnnealLevel, 3> kAnnealLevels{
    {{100, 160, 1, 1}, {200, 60, 1, 2}, {300, 20, 2, 4}}};
struct AnnealPass {
  int chains;  ///< Or half of --population, if that is more.
  int trials;  ///< Of each chain at once. Most are rejected, so little is lost by that.
};
/// Each pass is made if the likeness is still poor, and is wider than the last.
inline constexpr std::array<AnnealPass, 3> kAnnealPasses{{{8, 6}, {16, 8}, {128, 8}}};
inline constexpr double kGoodLikeness = 0.1;  ///< In 1 - IoU.
inline constexpr int kFewAnnealedMaps = 4;    ///< So few have no better likeness to find.
inline constexpr int kMostLikenessMaps = 32;  ///< Unless more are demanded.
inline constexpr int kAnnealProbes = 1024;  ///< Cells at which a chain looks for ink that it lacks.
/// All trials are aligned by so many steps, and then each chain's best one by so many more.
inline constexpr int kTrialAlignSteps = 2;
inline constexpr int kAnnealAlignSteps = 6;
inline constexpr int kTrialAlignCells = 300;
inline constexpr int kAnnealSelectionPeriod = 20;
inline constexpr int kAnnealSelection = 8;  ///< One in so many chains then replaces a bad one.
inline constexpr double kAnnealTemperature = 0.02;  ///< Of the error, at the start.

inline constexpr int kCellSamples = 2000;

// The population. Lengths are in units of the ink's root-mean-square radius.
inline constexpr double kDistinctFitness = 0.01;   ///< Nearer members count as one.
inline constexpr double kSelectionPressure = 2.5;  ///< A parent's rank is a draw to this power.
inline constexpr double kCrossShare = 0.2;
inline constexpr double kFlightShare = 0.05;
inline constexpr double kCountShare = 0.4;  ///< Where the number of maps is free.
// Of the other children; the rest have two maps' ink cut anew, or one split and one dropped.
inline constexpr double kTurnMoveShare = 0.55;
inline constexpr double kReseedShare = 0.2;
inline constexpr double kLeastNewScale = 0.15;
inline constexpr double kMostNewScale = 0.5;
inline constexpr double kLeastPieceSpread = 0.03;
inline constexpr double kLeastStartWeight = 0.02;
inline constexpr int kCutSamples = 48;
inline constexpr int kLinedZones = 2;  ///< A line is tried in so many of the places that lack ink.
inline constexpr int kLightMapsTried = 4;
inline constexpr double kCompositeDistance = 0.08;

}  // namespace ifsfit::settings
