// The tuning constants of fitting a tree. Lengths are in cells, and shares are fractions of 1.
#pragma once

#include <array>

#include "search/core/settings.hpp"

namespace ifsfit::settings {

inline constexpr int kTreeCells = 560;  ///< Along the ink's longer side, at most.
inline constexpr int kMostTreeMaps = 8;
inline constexpr int kDeepestTree = 24;
inline constexpr std::size_t kMostTreeOverdraw = 12;
inline constexpr std::size_t kMostFittedLimbs = 12'000, kMostFittedStageLimbs = 40'000;

// The trunk is the ink that no copy explains
inline constexpr int kCopyTolerance = 3;
inline constexpr double kLeastTrunkShare = 0.001;  ///< Of the ink.
inline constexpr double kMostTrunkShare = 0.6;
/// A map that covers less may only stand in for the trunk.
inline constexpr double kDoubtPerMap = 0.11;
inline constexpr double kLeastTrunkPart = 0.08;  ///< Of the largest part; less is a speck.
/// Of the copies, since a tree lacks their last level.
inline constexpr double kMostOverhang = 0.6;
inline constexpr int kTrunksTried = 4;
inline constexpr double kJointReach = 6;      ///< Feet that lie so near each other share a joint.
inline constexpr double kStraightStem = 1.5;  ///< A joint that lies less far aside is no bend.
inline constexpr double kJoinedError = 0.03;  ///< May be added by closing the joints.
/// Beyond the least error on the first levels; twice as much is too much.
inline constexpr double kTrunkMargin = 0.15;
/// Of the error that a trunk with one corner more must save.
inline constexpr double kCornerPrice = 0.002;
inline constexpr int kCornersPerMap = 3;  ///< They have as many numbers.
inline constexpr int kPlainCorners = 4;

// Refinement. An error is the blurred difference from the ink, as a share of the ink.
inline constexpr std::array kTreeBlurs{3.0, 1.6, 0.8};
inline constexpr int kTreeSteps = 5;  ///< At each blur.
inline constexpr int kTreeSamples = 6000;
inline constexpr double kSampleSpacing = 2.5;     ///< Along an edge.
inline constexpr double kChancePerLimbArea = 10;  ///< That it is sampled; the trunk's area is 1.
inline constexpr double kLeastSquareSlope = 1e-5;
inline constexpr double kTreeDamping = 1e-3;
/// Of the mean curvature. It holds an unknown that moves no edge.
inline constexpr double kIdleResistance = 0.1;
inline constexpr double kSimilarityStiffness = 1e3;
inline constexpr double kPromisingTreeError = 0.45;
inline constexpr double kRivalTreeError = 1.3;  ///< Times the least so far.
inline constexpr double kCleanTreeError = 0.25;
inline constexpr double kStretchGain = 0.15;  ///< Of the error, for maps not to be similarities.

}  // namespace ifsfit::settings
