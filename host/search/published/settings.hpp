// What the papers leave open, and no flag sets.
#pragma once

#include "search/core/settings.hpp"

namespace ifsfit::settings {

inline constexpr int kCuckooMaps = 3;  ///< Where no colours tell how many.

/// The chance that a move which puts a map on a colour cluster goes on to put another. One map
/// that is right among wrong ones seldom scores better.
inline constexpr double kAnotherClusterMove = 0.6;

// The local search
inline constexpr double kPublishedRefineStep = 0.2;  ///< A swarm's result is far from exact.
inline constexpr double kPublishedLastRefineStep = 0.002;

}  // namespace ifsfit::settings
