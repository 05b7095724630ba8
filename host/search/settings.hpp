// The tuning constants of the pipeline. Lengths are in units of the ink's
// longer side unless they say cells, and shares are fractions of 1.
#pragma once

#include "search/core/settings.hpp"

namespace ifsfit::settings {

// The run
inline constexpr int kLeastMaps = 2;
inline constexpr int kMostMaps = 32;
/// Held back for the pictures and measures.
inline constexpr double kOutputSecondsPerPixel = 1.2e-7;

// Judging attractors. The error is what lies over a cell from its counterpart, per edge cell.
inline constexpr double kCleanMismatches = 0.15;  ///< For each edge cell.
inline constexpr int kMostMapsWithoutDoubt = 4;   ///< So few cannot trace a stroke by chance.

// Approximation
inline constexpr double kLostShare = 0.05;  ///< With more ink astray when coarse, a code is no fit.
inline constexpr double kApproximationCostPerMap = 0.01;

// The swarm
inline constexpr int kSwarmSize = 16;
inline constexpr int kSwarmIterations = 300;
inline constexpr int kSwarmPatience = 3;
inline constexpr double kMoveRate = 0.15;
inline constexpr double kSwarmJitter = 0.3;  ///< Cells.

// Refinement and density
inline constexpr int kRefineIterations = 40;

}  // namespace ifsfit::settings
