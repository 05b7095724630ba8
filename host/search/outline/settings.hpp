// The tuning constants of the outline search. Lengths are in units of the ink's
// longer side unless they say cells, and shares are fractions of 1.
#pragma once

#include <array>

#include "search/core/settings.hpp"

namespace ifsfit::settings {

// Starts
inline constexpr int kStartsPerRound = 1280;
inline constexpr int kStartsPerCluster = 320;
inline constexpr int kStartsPerPatch = 32;
inline constexpr int kPatchSamples = 768;
inline constexpr double kWholePatchShare = 0.15;
inline constexpr double kWholeClusterShare = 0.6;
inline constexpr double kPatchSurroundings = 1.6;  ///< A start's goals lie within this many radii.
inline constexpr double kCornerShare = 0.3;        ///< Of patches.
inline constexpr double kLeastCornerScale = 0.22;
inline constexpr double kCornerReach = 0.3;
inline constexpr double kCornerScaleSpread = 1.2;
inline constexpr double kTipSnap = 0.04;
inline constexpr int kCornerSamples = 256;
inline constexpr double kMomentShare = 0.67;
inline constexpr double kCopyShare = 0.12;
inline constexpr double kMostInflation = 1.35;
inline constexpr double kStartJitter = 0.12;
inline constexpr int kMostHints = 96;
inline constexpr double kLargestSibling = 0.36;
inline constexpr int kLeastSiblings = 4;
inline constexpr int kSiblingAttempts = 300;
inline constexpr int kSiblingProbes = 48;
inline constexpr int kSiblingsKept = 24;
inline constexpr int kTilingRound = 5;
inline constexpr int kMostTilesPerSide = 8;
inline constexpr double kLeastTileInk = 0.4;  ///< Of the fullest tile's.
inline constexpr double kLongestTick = 0.03;
inline constexpr double kMostTileOutside = 0.5;
inline constexpr double kMostUntiled = 0.5;  ///< A stage's copies are a stage thinner than it is.
inline constexpr double kTurnSlack = 0.12;   ///< Of what a tile covers.
inline constexpr int kFirstCoverMaps = 14;

// Registration
struct CascadeStage {
  int steps, samples;
  double first_sigma, last_sigma, tolerance;
  bool on_fine_level;
  double kept_share;  ///< Of a request's first starts.
  double distinct;    ///< Survivors lie at least this far apart.
};
inline constexpr std::array<CascadeStage, 3> kCascade{
    {{10, 64, 0.05, 0.02, 0.012, false, 0.075, 0.01},
     {14, 192, 0.02, 0.008, 0.008, false, 0.0125, 0.02},
     {12, 640, 0.008, 0.003, 0.003, true, 0.0125, 0.003}}};
inline constexpr int kLeastSurvivors = 8;
inline constexpr double kExcessPenalty = 7;
inline constexpr float kInsideWeight = 3;
inline constexpr float kRestingWeight = 0.2F;
inline constexpr float kDamping = 0.01F;
inline constexpr float kOvershoot = 1.5F;
inline constexpr float kFlatness = 4e-4F;
inline constexpr float kSmallestSigmaShare = 0.25F;
inline constexpr float kSigmaSharePerScale = 1.2F;
struct MapLimits {
  float determinant, radius;
};
inline constexpr MapLimits kUsualLimits{0.86F, 0.96F};
/// Lets in slow spirals, and near-identities.
inline constexpr MapLimits kBoldLimits{0.965F, 0.987F};
inline constexpr int kBoldPeriod = 4;

// The pool and the cover
inline constexpr int kPoolSize = 400;
inline constexpr int kPoolTenure = 100;  ///< Rounds of grace for a map that was in a cover.
inline constexpr double kUsualOutsideWeight = 2;
/// Only breaks ties, since true copies may overlap.
inline constexpr double kOffColorPrice = 0.03;
inline constexpr double kLeastCoverGain = 0.5;  ///< Probes.
inline constexpr double kOpenClusterShare = 0.02;
inline constexpr double kTriedResolution = 0.02;  ///< Codes that round alike are drawn once.
inline constexpr double kLeastOutsideWeight = 0.7;
inline constexpr double kMostOutsideWeight = 4;
inline constexpr double kLeastMapPrice = 0.0006;  ///< In probes' share; each round draws a price.
inline constexpr double kMostMapPrice = 0.012;
inline constexpr int kCoverRestarts = 12;
inline constexpr double kAnySizeShare = 0.7;  ///< Other rounds cover with small copies alone.
inline constexpr double kLeastAreaLimit = 0.05;
inline constexpr double kMostAreaLimit = 0.3;
inline constexpr double kForgetMore = 0.5;     ///< The chance of forgetting one more map.
inline constexpr double kWorthDrawing = 0.25;  ///< Covers that leave more are seldom drawn.
inline constexpr int kDrawingPeriod = 8;

// Judging attractors. The error is what lies over a cell from its counterpart, per edge cell.
inline constexpr double kCleanColor = 0.03;

// Idle rounds that end the proposals
inline constexpr int kCleanPatience = 5;
inline constexpr int kPatiencePerMap = 3;  ///< In addition.

// Trials on the best code
inline constexpr double kSurplusShare = 0.04;  ///< A map that alone covers less may be surplus.
inline constexpr double kRivalCoverage = 0.8;
inline constexpr int kMostTrials = 4;  ///< In a round.

// Replacing a map
inline constexpr int kReplacementPeriod = 5;  ///< Idle rounds.
inline constexpr int kMostReplacements = 4;
inline constexpr double kSuspectRatio = 1.5;
inline constexpr double kSuspectDeviations = 3;
inline constexpr int kReplacementTurns = 12;
inline constexpr int kReplacementFinalists = 2;
inline constexpr double kFlatCells = 3;  ///< A copy no thicker than this may be a line.
inline constexpr double kStraightAllowance = 0.08;

}  // namespace ifsfit::settings
