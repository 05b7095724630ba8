// The tuning constants of the pipeline. Lengths are in units of the ink's
// longer side unless they say cells, and shares are fractions of 1.
#pragma once

#include "search/core/settings.hpp"

namespace ifsfit::settings {

// The run
inline constexpr int kLeastMaps = 2;
inline constexpr int kMostMaps = 64;
/// Held back for the pictures and measures.
inline constexpr double kOutputSecondsPerPixel = 1.5e-7;

// Each stage yields at its share of the time
inline constexpr double kBriefTimeShare = 0.6;
inline constexpr double kSmoothCoverTimeShare = 0.25;
inline constexpr double kCoverTimeShare = 0.78;
inline constexpr double kSearchTimeShare = 0.88;
inline constexpr double kDrawingTimeShare = 1.1;  ///< Into the time that was held back.

// A brief search
inline constexpr int kBriefRounds = 40;  ///< Of proposals.
inline constexpr int kGlanceRounds = 14;
inline constexpr int kMostSeedMaps = 12;
inline constexpr double kPromisingReading =
    0.3;                                 ///< A glance may cost so much more than the leader.
inline constexpr double kCutFavour = 1;  ///< So may a cut reading, and still lead.
inline constexpr int kLeastPatchedMaps = 5;
inline constexpr double kPatchedSpread = 1.5;  ///< The largest map's scale to the smallest's.
inline constexpr double kLeastRivalInk = 0.2;  ///< Of the first reading's.
inline constexpr double kMostOutliers = 0.2;   ///< Of the ink.
inline constexpr double kStrayOnInk = 0.03;    ///< For each edge cell.
inline constexpr int kBriefMeasureRounds = 2;
inline constexpr int kHiddenMapRounds = 3;
inline constexpr int kStageSearchRounds = 2;  ///< After the first, which is brief.
inline constexpr double kSmallMapArea = 0.6;  ///< Of the largest.
inline constexpr double kSamePiece = 0.12;  ///< Between two copies' centres, for a copy of size 1.
inline constexpr double kFatPieceShare = 0.7;
inline constexpr double kLeastFatLeafPixels = 16;  ///< Less may be a marker.
inline constexpr double kOutlineBlur = 0.006;    ///< With more blur, there is no outline to search.
inline constexpr double kSolidEdgeShare = 0.12;  ///< Of the ink; so solid a figure may hide maps.
inline constexpr int kTurnsAtLength = 4;         ///< In which the two searches alternate.
inline constexpr double kBetterReading = 0.5;    ///< It costs so much less.

// The population
inline constexpr int kIslandSize = 16;
inline constexpr int kIslandGenerations = 300;
inline constexpr int kIslandPatience = 5;

// Judging attractors. The error is what lies over a cell from its counterpart, per edge cell.
inline constexpr double kCleanMismatches = 0.15;  ///< For each edge cell.
inline constexpr int kMostMapsWithoutDoubt = 4;   ///< So few cannot trace a stroke by chance.
inline constexpr int kMostMapsSeenCoarsely = 8;   ///< Nor can so few fit a coarse level cleanly.
inline constexpr int kRoughCells = 64;
inline constexpr double kRoughError = 0.006;
inline constexpr double kNoisyError = 0.05;  ///< On the middle level, if the coarse one is clean.
inline constexpr double kCutReach = 0.02;  ///< An attractor that goes further out of view was cut.

// Approximation
inline constexpr double kLostShare = 0.05;  ///< With more ink astray when coarse, a code is no fit.
inline constexpr double kApproximationCostPerMap = 0.01;

// Refinement and density
inline constexpr int kRefineIterations = 40;

}  // namespace ifsfit::settings
