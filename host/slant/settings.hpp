// The tuning constants of a fit at a slant. A slant's size is the share by which it shrinks what
// lies half the figure's side from its middle.
#pragma once

#include <array>

namespace ifsfit::settings {

inline constexpr double kFlatMargin = 0.06;  ///< Of the ink's side.
inline constexpr int kTrialFits = 4;
inline constexpr double kTrialEffort = 0.12;
inline constexpr int kMostTrialMaps = 10;
inline constexpr int kCodesFollowed = 4;
inline constexpr double kSlantedFactorDistance = 0.2;  ///< In the figure's radius.
inline constexpr double kSlantCells = 440;  ///< Along the ink, for the errors of a slant.
inline constexpr std::array kSlantSteps{0.05, 0.03, 0.015, 0.006, 0.003};
inline constexpr int kSlantMoves = 2;  ///< With each of those.
inline constexpr double kMostSlant = 0.3;
inline constexpr double kSettledSlant = 0.002;
/// After a larger change, an exact code is tried again.
inline constexpr double kNearSlant = 0.008;
/// Of the figure's size: what the last error of the slant leaves in each coefficient.
inline constexpr double kLeftBend = 0.0003;
/// A camera may have stretched a figure so much, and turned it by so many degrees.
inline constexpr double kMostCameraStretch = 1.5, kMostCameraTurn = 20;
/// In the logarithm of the mismatches.
inline constexpr double kSlantPrice = 0.01, kTrialMapPrice = 0.05;

}  // namespace ifsfit::settings
