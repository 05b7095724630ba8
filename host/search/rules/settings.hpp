// The tuning constants of finding a rule. Shares are of the ink's cells.
#pragma once

#include "search/core/settings.hpp"

namespace ifsfit::settings {

inline constexpr int kMostRuledMaps = 8;
inline constexpr int kMostMapsWithLongRule = 6;  ///< For a rule on the last two maps.
/// A rule only takes away, so with none the maps must draw nearly all the ink, and more.
inline constexpr double kMostUnruledMisses = 0.2;
inline constexpr double kLeastUnruledStrays = 0.02;
inline constexpr double kLeastOwnInk = 0.015;  ///< A map that adds less is dropped.
/// A solid figure has a thin fringe, which fewer points would miss.
inline constexpr int kLeastSolidPoints = 300'000;
/// A word that draws mostly where nothing is may still be needed for the rest.
inline constexpr double kMissedInkWeight = 3;
inline constexpr int kSwitchingRounds = 6;
inline constexpr double kLeastSwitchGain = 0.002;
inline constexpr double kPromisingRuleError = 0.35;  ///< For each edge cell.
inline constexpr double kRuledSymmetry = 0.05;  ///< Of the figure; rough maps may miss one by this.

}  // namespace ifsfit::settings
