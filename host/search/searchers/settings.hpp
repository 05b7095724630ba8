// The tuning constants by which searchers bid for work. Shares are fractions of 1.
#pragma once

#include "search/schedule/settings.hpp"

namespace ifsfit::settings {

inline constexpr double kOutlineBlur = 0.006;  ///< Of the ink's side; with more, it has no outline.
inline constexpr double kSolidEdgeShare = 0.12;  ///< Of the ink; so solid a figure may hide maps.
inline constexpr double kSameStarts = 0.01;      ///< Of the ink's side, between their maps.
inline constexpr int kTreesInWaiting = 3;
inline constexpr int kStageTribeRounds = 3;
/// Of the leader's score may be overtaken by polish.
inline constexpr double kPolishedShare = 0.7;
inline constexpr double kMostOutliers = 0.2;  ///< Of the ink.

inline constexpr double kPaintingWeight = 8;

}  // namespace ifsfit::settings
