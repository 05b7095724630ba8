// The tuning constants of fitting a density. Lengths are in units of the ink's root-mean-square
// radius unless they say cells or pixels, and shares are fractions of 1.
#pragma once

#include <array>

#include "search/core/settings.hpp"

namespace ifsfit::settings {

// Levels, by about how many cells hold ink
inline constexpr std::array kDensityCells{170, 380, 650, 2400, 9000};
enum : int {
  kFewMapsLevel,
  kManyMapsLevel,
  kMiddleDensityLevel,
  kFineDensityLevel,
  kFinestDensityLevel
};
inline constexpr int kFewMaps = 6;
inline constexpr int kMostBlocks = 256;        ///< Pixels are first pooled into so many each way.
inline constexpr double kMostSideRatio = 2.6;  ///< A grid's side to the root of its cells of ink.
inline constexpr double kLeastCellInBlurs = 0.8;  ///< Finer cells would show nothing more.
inline constexpr double kLevelVariance = 0.5;     ///< In cells: target and model are this smooth.
inline constexpr double kOutlyingMass = 0.0003;   ///< May lie beyond each side of a grid.
inline constexpr double kDensityFloor = 0.012;    ///< Of the mean density of a cell with ink.
inline constexpr double kDetailBlur = 1.5;        ///< Cells; a misfit is relative to finer detail.
inline constexpr double kClippedDensity = 2;      ///< In whites, until a code tells better.
inline constexpr int kInkSamples = 256;

// Descents
inline constexpr int kDescentSteps = 10;
inline constexpr double kFirstDamping = 0.01;
inline constexpr double kDescentOvershoot = 1.3;
inline constexpr double kLongestDescentStep = 0.5;
inline constexpr double kLeastProgress = 0.03;
inline constexpr double kCollageStretch = 0.88;  ///< Any more, and the identity wins.
inline constexpr double kAttractorStretch = 0.98;
inline constexpr double kMostShift = 6;
inline constexpr double kMostGain = 2;
inline constexpr double kLeavesPerCell = 4;
inline constexpr double kLeafCells = 0.6;

// Rounds of tribes
inline constexpr int kMostTribes = 64;
inline constexpr int kFirstTribesOfAnyCount = 4;
inline constexpr double kRestartFromBest = 0.3;
inline constexpr int kPolishChildren = 8;
inline constexpr int kPolishPatience = 2;
inline constexpr double kPolishMargin = 0.7;  ///< In fitness; what trails by more is dropped.
inline constexpr int kLightMapsTurned = 2;
inline constexpr int kRandomTurns = 4;  ///< Of each, beside its three flips.
inline constexpr int kTurnSteps = 4;
inline constexpr double kSmallCopy = 0.3;  ///< Its scale, for polish to turn it once more.
inline constexpr int kBlurredRounds = 4;   ///< At least; one fewer for a clean fit.

// Judging. A misfit is a cost as a share of the target's detail; a blot has about 1.
inline constexpr double kCleanMisfit = 0.02;
inline constexpr double kExactMisfit = 0.12;
inline constexpr double kLikeMisfit = 0.6;    ///< With more, the shading may be no density at all.
inline constexpr double kMisfitFloor = 0.01;  ///< Less is no better.
inline constexpr double kCurveCost = 0.4;     ///< In fitness, for a guess that is not linear.
inline constexpr double kBlurredCurveCost = 1.2;
inline constexpr double kUnprovenCurveCost = 4;
inline constexpr double kLogStep = 2.5;  ///< Factors on a curve's parameter.
inline constexpr double kPowerStep = 1.15;
inline constexpr double kBlurStep = 1.12;
inline constexpr int kImputedPoints = 600'000;
inline constexpr int kDensityRefineIterations = 3;
inline constexpr double kDensityRefineStep = 0.03;  ///< Cells.

}  // namespace ifsfit::settings
