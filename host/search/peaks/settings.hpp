// The tuning constants of finding maps by correlation. Shares are fractions of 1.
#pragma once

#include "search/core/settings.hpp"

namespace ifsfit::settings {

// The detail: one Gaussian blur less another, in cells
inline constexpr double kFineBlur = 0.8;
inline constexpr double kBroadBlur = 3;

// The sweep over all similarities
/// Along the ink's longer side; peaks are polished on twice as many.
inline constexpr int kSweepCells = 96;
inline constexpr int kSweepPoints = 512;
inline constexpr int kSweepScales = 31;
inline constexpr int kSweepTurns = 72;
inline constexpr double kLeastSweepScale = 0.25;
inline constexpr double kMostSweepScale = 0.94;
inline constexpr double kOverhang = 0.12;  ///< Of the ink's side, a copy may stick out of its box.

// Peaks
inline constexpr int kPolishedPeaks = 28;
inline constexpr int kPeaksWithSiblings = 3;
inline constexpr double kSiblingShare = 0.68;  ///< Of the best peak of the same linear part.
/// A symmetric figure has maps of equal merit. A half turn, or a mirror, loses this share.
inline constexpr double kTurnPrice = 0.08;
inline constexpr double kLeastCopyGain = 0.15;  ///< Of the best copy's, for another to be taken.
inline constexpr int kMostPeakMaps = 8;
inline constexpr int kPeakRounds = 3;

}  // namespace ifsfit::settings
