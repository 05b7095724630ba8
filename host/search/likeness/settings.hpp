// The tuning constants of a likeness in colour. The picture's longer side is 2 units long.
#pragma once

#include <array>

namespace ifsfit::settings {

// The targets. Each has cells half as wide as the last.
inline constexpr int kEaselCells = 32;  ///< Along the longer side of the first, margins included.
inline constexpr int kEaselLevels = 3;
inline constexpr double kEaselMargin = 2.5;  ///< Cells of the first.
inline constexpr int kLeastTint = 12;  ///< Of 255, for a pale pixel beside the ink to be painted.
inline constexpr double kStrayToll = 0.02;  ///< For each unit of distance from the ink.

// A descent
inline constexpr double kPaintDensity = 1.4;
inline constexpr double kCoverageWeight = 0.02;  ///< Unless the picture is transparent.
inline constexpr double kEvennessWeight = 0.04;
inline constexpr double kFirstKeep = 0.15;
inline constexpr double kColorPace = 1.5;
inline constexpr double kFavourPace = 2;
inline constexpr std::array<double, kEaselLevels> kFirstRates{0.025, 0.017, 0.012};
inline constexpr std::array<int, kEaselLevels> kSweepsPerRound{1, 2, 24};
inline constexpr double kRateFall = 0.25;  ///< The last rate's share of the first.
inline constexpr int kFirstRounds = 80;
inline constexpr int kChildRounds = 24;
inline constexpr int kFinishRounds = 30;
inline constexpr int kLastFinishRounds = 120;
inline constexpr int kMeasuringSweeps =
    6;  ///< On the first target, and as many for each cell on the others.

// The population, at an effort of 1
inline constexpr int kBrood = 128;  ///< Children in a generation: one for each multiprocessor.
inline constexpr int kTilings = 16;
inline constexpr int kTilingSamples = 1200;
inline constexpr double kTilingColorWeight = 0.8;
inline constexpr int kCoarseGenerations = 8;
inline constexpr int kFineGenerations = 12;
inline constexpr int kGenerationsPerShowing = 4;
inline constexpr int kMergedSiblings = 12;
inline constexpr int kMostMerged = 4;
inline constexpr double kMergeShare = 0.25;
inline constexpr double kTurnShare = 0.35;
inline constexpr double kSplitShare = 0.3;  ///< The rest move a map to where the error is.
inline constexpr double kSecondChangeShare = 0.4;
inline constexpr double kLeastDab = 0.03, kMostDab = 0.25;  ///< The scale of a moved map.

// The tone that renders as the descent draws
inline constexpr double kPaintGain = 2.5;
inline constexpr double kPaintWhite = 0.8;

}  // namespace ifsfit::settings
