// The tuning constants of fitting a density. Lengths are in units of the ink's root-mean-square
// radius unless they say cells or pixels, and shares are fractions of 1.
#pragma once

#include <array>

#include "search/core/settings.hpp"

namespace ifsfit::settings {

// Levels, by about how many cells hold ink
inline constexpr std::array kDensityCells{170, 380, 650, 2400, 9000};
inline constexpr int kFewMapsLevel = 0;
inline constexpr int kManyMapsLevel = 1;
inline constexpr int kMiddleDensityLevel = 2;
inline constexpr int kFineDensityLevel = 3;
inline constexpr int kFinestDensityLevel = 4;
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
inline constexpr double kLeastWeight = 0.002;
inline constexpr double kMostGain = 2;
inline constexpr double kLeavesPerCell = 4;
inline constexpr double kLeafCells = 0.6;

// Rounds of islands
inline constexpr int kMostIslands = 64;
inline constexpr int kFirstIslandsOfAnyCount = 4;
inline constexpr int kMostStartMaps = 12;
inline constexpr double kRestartFromBest = 0.3;
inline constexpr int kPolishChildren = 8;
inline constexpr int kPolishPatience = 2;
inline constexpr double kPolishMargin = 0.7;  ///< In fitness; what trails by more is dropped.
inline constexpr double kPricePerMap = 0.2;   ///< A map must cut the cost by about this share.
inline constexpr int kIdleRounds = 4;
inline constexpr int kBlurredRounds = 4;  ///< At least; one fewer for a clean fit.
inline constexpr double kRoundGain = 0.05;

// Symmetry
inline constexpr int kLowestSymmetry = 3;
inline constexpr int kHighestSymmetry = 16;
inline constexpr double kMostAsymmetry = 0.1;
inline constexpr std::array kRingScales{0.25, 0.32, 0.39, 0.46, 0.55};

// Judging. A misfit is a cost as a share of the target's detail; a blot has about 1.
inline constexpr double kCleanMisfit = 0.02;
inline constexpr double kExactMisfit = 0.12;
inline constexpr double kLikeMisfit = 0.6;    ///< With more, the shading may be no density at all.
inline constexpr double kMisfitFloor = 0.01;  ///< Less is no better.
inline constexpr double kNoisyMisfit = 0.25;  ///< Exact too, if several islands end there.
inline constexpr int kNoisyConfirmations = 3;
inline constexpr double kCurveCost = 0.4;  ///< In fitness, for a guess that is not linear.
inline constexpr double kBlurredCurveCost = 1.2;
inline constexpr double kUnprovenCurveCost = 4;
inline constexpr double kBlurStep = 1.12;
inline constexpr int kImputedPoints = 600'000;
inline constexpr int kMeasureRefineIterations = 3;
inline constexpr double kMeasureRefineStep = 0.03;  ///< Cells.

// Stages
inline constexpr int kMostStageLeaves = 5000;
inline constexpr double kLeastLeafPixels = 4;
inline constexpr double kCellsPerLeaf = 3;
inline constexpr double kStartShapeMargin = 0.2;
inline constexpr int kPulledLeaves = 48;
inline constexpr double kCommonInk = 0.9;    ///< Of the leaves have ink where the start shape has.
inline constexpr int kStagePoints = 16'000;  ///< In a drawing.
inline constexpr int kStageRounds = 3;
inline constexpr double kPromisingStageError = 1.5;  ///< After the first descent,
inline constexpr double kNearStageError = 0.15;      ///< and after a later one.
inline constexpr double kStageError = 0.04;
inline constexpr double kCloserStage = 0.4;  ///< In mismatches, than a deeper stage.

}  // namespace ifsfit::settings
