// The tuning constants of the search for a Julia set.
#pragma once

#include <array>

namespace ifsfit::settings {

// Edges. Blurs are in cells.
inline constexpr int kCoarseEdgeCells = 96;  ///< Along the longer side.
inline constexpr std::array kFinerEdgeCells{160, 320};
inline constexpr double kEdgeBlur = 0.9, kEdgeSurround = 3;

// Steps
inline constexpr int kMostStepsPerReach = 4;
inline constexpr double kLeastStepGain = 0.02;  ///< Of the error, for the step to be repeated.

// Symmetry
inline constexpr double kLeastSymmetry = 0.55;  ///< A correlation.
inline constexpr double kLeastTurnedShare =
    0.3;  ///< Of the edges stay in the picture when it is turned.
inline constexpr double kLikeSymmetry = 0.8;  ///< Of the best, for a power to be tried.
/// A pixel's height for its width, in the plane, is this factor to a power of up to the second.
inline constexpr double kStretchStep = 1.07;
inline constexpr int kStretchSteps = 9;

// The first constants
inline constexpr double kLeastHalfView = 0.6, kMostHalfView = 3.6;  ///< Along the longer side.
inline constexpr double kViewStep = 0.035;  ///< For a power of 2, as a logarithm.
inline constexpr double kLargestConstant = 2.05;
inline constexpr int kPlacingsKept = 4;
/// Correlations of the edges with their own image: enough to try no other stretch; and to go on.
inline constexpr double kSureLikeness = 0.55, kLeastSelfLikeness = 0.25;
inline constexpr std::array kEdgeSteps{0.6, 0.5, 0.3, 0.2};  ///< For slopes, in cells.

// The drawing
inline constexpr double kJuliaSamples = 30'000, kPaletteSamples = 250'000;
inline constexpr int kFewSteps = 16, kSearchedSteps = 256, kMostFoundSteps = 1024;
inline constexpr std::array kBandRadii{2.0, 3.0, 4.0, 10.0, 100.0};
inline constexpr double kFarRadius = 1000;
inline constexpr std::array kOutlineSteps{14, 24, 40, 60, 80, 100, 150, kSearchedSteps};
inline constexpr int kOutlineColors = 17;
inline constexpr std::array kRoughPixelSteps{1.5, 1.0, 0.7};  ///< For slopes.
inline constexpr std::array kFinePixelSteps{0.5, 0.3, 0.2, 0.12, 0.08};
/// Of a colour of the palette, in the mean square errors of points that take the second's steps or
/// more.
inline constexpr double kColorPrice = 4, kSlowSteps = 20;
/// Bands are kept only if they leave this share of a smooth palette's error, since they show.
inline constexpr double kBandsShare = 0.9;

// Spirals
inline constexpr int kMostSpiralArms = 6;
inline constexpr double kLeastSpiralTurns = 3;
inline constexpr double kLeastTurnGain = 0.03;  ///< Of the error, for another turn to be kept.

// Dots
inline constexpr int kMostDots = 20'000;
inline constexpr double kFarthestStray = 2;  ///< In pixels.
/// An outline tells the constant far better than dots do. So the dots decide only if their constant
/// leaves a drawing with at most so many times the least error.
inline constexpr double kMostDotsError = 1.5;

// Few decimals
inline constexpr double kFinestDecimal = 0.004;  ///< In pixels. No picture tells a finer one.
inline constexpr double kMostRounding = 0.2;     ///< In pixels.
inline constexpr double kRoundingSlack = 0.015;  ///< Of the error.

// The verdict
inline constexpr int kJudgedEdgeCells = 256;
inline constexpr double kSureJulia = 0.92, kExactJulia = 0.85,
                        kNearJulia = 0.6;  ///< Correlations of edges.
/// That the picture shows. A circle and a line are Julia sets too, but are seldom meant as one; and
/// some set comes near any icon.
inline constexpr int kLeastJuliaCorners = 50;
inline constexpr double kFinestCornerCell = 1.0 / 128;  ///< In the plane.

}  // namespace ifsfit::settings
