// The tuning constants of the population and the annealing. Lengths are in units of the ink's
// longer side unless they say cells, and shares are fractions of 1.
#pragma once

#include <array>

#include "search/core/settings.hpp"

namespace ifsfit::settings {

// The run
inline constexpr double kAnnealTimeShare = 0.87;
inline constexpr double kSwarmTimeShare = 0.92;

// Trials on the best code
inline constexpr double kPaddingWeight = 0.1;

// Approximation
struct AnnealStage {
  int cells, generations;
  double time_share;  ///< Of the annealing's own time, by this stage's end.
};
inline constexpr std::array<AnnealStage, 3> kAnnealStages{
    {{72, 400, 0.55}, {144, 120, 0.85}, {300, 20, 1}}};
inline constexpr int kAnnealChains = 8;
inline constexpr int kAnnealProbes = 4096;  ///< Cells at which a chain looks for ink that it lacks.
inline constexpr int kAnnealAlignSteps = 6;
inline constexpr int kAnnealSelectionPeriod = 20;
inline constexpr double kAnnealTemperature = 0.02;  ///< Of the error, at the start.
inline constexpr double kCellInflation = 1.15;
inline constexpr int kCellRounds = 8;
inline constexpr int kCellSamples = 2000;
inline constexpr double kTurnShare = 0.4;
inline constexpr double kRelocateShare = 0.35;

// The swarm
inline constexpr double kSwarmGain = 0.03;

}  // namespace ifsfit::settings
