// The tuning constants of polishing a code. Lengths are in units of the ink's
// longer side unless they say cells, and shares are fractions of 1.
#pragma once

#include <array>

#include "search/core/settings.hpp"

namespace ifsfit::settings {

// Local search
inline constexpr double kFirstRefineStep = 0.12;  ///< Cells.
inline constexpr double kLastRefineStep = 0.05;
inline constexpr double kRefineGain = 0.02;
inline constexpr int kRefineDirections = 6;
inline constexpr int kRefineAlignCells = 16'000;
inline constexpr int kMostSettlingSteps = 8;
/// An exact code has settled once a step takes it no more than this many times as far from its
/// start.
inline constexpr double kLeastHeadway = 1.15;
inline constexpr std::array kSuggestedSteps{0.6, 1.3};
inline constexpr double kSlowMapBase = 1.1;   ///< A map's step is this less its spectral radius.
inline constexpr double kQuickShrink = 0.85;  ///< Of the range of Luus-Jaakola,
inline constexpr double kSlowShrink = 0.99;   ///< and the same in an exhaustive search.

// Probabilities
inline constexpr int kDensityRounds = 14;
inline constexpr double kDensityNoise = 0.08;  ///< A step may raise the error by this share.
inline constexpr int kDensityBlock = 8;        ///< Cells.
inline constexpr double kFragileShare = 0.4;
inline constexpr double kDensityPrior = 30;  ///< Cells' worth of evidence for the present weights.
inline constexpr double kLongestDensityStep = 0.8;
inline constexpr double kSettledDensityStep = 0.06;

}  // namespace ifsfit::settings
