// The tuning constants of reading line drawings. Shares are fractions of 1.
#pragma once

#include <array>

namespace ifsfit::settings {

// Tracing, in pixels
inline constexpr std::array kGapReaches{0, 1, 2, 4};  ///< Broken lines are widened by each in turn.
inline constexpr double kTracedShare = 0.93;          ///< Of the ink must then hang together.
inline constexpr double kTraceBlur = 1.2;             ///< Takes the stairs out of an edge.
inline constexpr double kLoopHole = 0.25;  ///< Of the outer edge, for a hole's edge to make a loop.
inline constexpr double kWidestLine = 0.04;  ///< Of the ink's side.
/// Between these stretches, a trace is also read with its stretch undone.
inline constexpr double kLeastTraceStretch = 1.03, kMostTraceStretch = 4;

// Pieces of a trace
inline constexpr int kStretches = 20;  ///< Each piece is compared as the means of so many.
inline constexpr int kMostSides = 8;
inline constexpr int kMostOpenPieces = 25, kMostLoopPieces = 18;
inline constexpr int kStartsPerSide = 192;
/// What a fit leaves of a curve, as a share of what straight lines would leave.
inline constexpr double kMostPieceMisfit = 0.45, kMostSideMisfit = 0.2;
inline constexpr double kMisfitNoise = 0.01;
inline constexpr double kMirrorCost = 1.6, kBackwardsCost = 1.3;  ///< Times the misfit.
inline constexpr int kCurveGuesses = 5;
inline constexpr double kLeastFilling =
    0.85;  ///< The copies' areas together, for them to be joined.
/// A stage's length may be so many times the trace's. Small bends are lost in the pen.
inline constexpr double kLeastLengthRatio = 0.7, kMostLengthRatio = 2.2;

// Strokes of a plant, in cells
inline constexpr double kShortestStroke = 9;
inline constexpr int kMostStrokes = 160;
inline constexpr int kProbeStrokes = 8, kCopiedStrokes = 60;
inline constexpr double kStrokeReach = 3;
inline constexpr double kSameDirection = 0.07;  ///< Radians.
inline constexpr double kLeastFork = 0.15;
inline constexpr double kLeastBranch = 0.2, kMostBranch = 0.86, kBranchStep = 1.02;  ///< Ratios.
inline constexpr double kRoughFooting = 0.55, kFooting = 0.8;  ///< Of the probes, on the ink.
inline constexpr double kLeastBranchGain = 0.02;               ///< Of the strokes' weight.
inline constexpr double kEqualRatios = 0.06;
inline constexpr int kMostBranches = 10;
inline constexpr int kMostForkMatches = 10'000;
inline constexpr std::size_t kMostBranchGuesses = 3000;

// Choosing
inline constexpr double kGuessWork = 0.05;
inline constexpr double kMostLineError = 0.85;  ///< Before any refinement.
inline constexpr std::size_t kFewPieces = 8;
inline constexpr int kRefinedLines = 4;
inline constexpr double kLineMapPrice = 0.015;  ///< In error; a placement costs a third of it.
inline constexpr double kStretchPrice = 0.03;
inline constexpr double kLeastStretchError = 0.15;  ///< A closer fit lacks no stretch.
/// May be added by one angle and equal steps. It is what a shift of a fifth of a cell adds.
inline constexpr double kRegularError = 0.06;

}  // namespace ifsfit::settings
