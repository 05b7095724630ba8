// What the papers leave open, and no flag sets.
#pragma once

#include "search/core/settings.hpp"

namespace ifsfit::settings {

// The local search
inline constexpr double kPublishedRefineStep = 8;  ///< Cells; a swarm's result is far from exact.
inline constexpr double kPublishedLastRefineStep = 0.01;
inline constexpr double kPublishedShrink = 0.99;

}  // namespace ifsfit::settings
