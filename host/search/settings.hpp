// The tuning constants of the default search; docs/search.md explains the stages. Lengths are in
// units of the ink's longer side unless they say cells, and shares are fractions of 1.
#pragma once

#include <array>
#include <cstdint>

namespace ifsfit::settings {

// The run
inline constexpr double kTimeLimit = 60;
inline constexpr int kLeastMaps = 2;
inline constexpr int kMostMaps = 32;
/// Held back for the pictures and measures.
inline constexpr double kOutputSecondsPerPixel = 1.2e-7;
inline constexpr double kCoverTimeShare = 0.75;  ///< Each stage yields at its share of the time.
inline constexpr double kSmoothCoverTimeShare = 0.15;
inline constexpr double kAnnealTimeShare = 0.87;
inline constexpr double kSwarmTimeShare = 0.92;
inline constexpr double kSecondsPerCall = 0.1;  ///< Batches are cut to see the clock this often.
inline constexpr double kFirstPointsPerSecond = 3e8;

// Levels, in cells along the ink
inline constexpr int kMostSharpCells = 900;
inline constexpr int kMostFineCells = 640;
inline constexpr int kReducedFineCells = 480;
inline constexpr std::array kLadderCells{140, 280};
inline constexpr double kLeastLevelRatio = 1.3;
inline constexpr double kMargin = 0.06;
inline constexpr double kSparseShare = 0.012;     ///< Ink with more lone cells is sparse dots.
inline constexpr double kPorousDimension = 0.33;  ///< So is ink whose finest scale lacks this much
inline constexpr int kPorelessBlock = 4;  ///< of its dimension at blocks of this many cells.
inline constexpr double kSparseStep = 0.8;
inline constexpr int kLeastFineCells = 90;
inline constexpr int kWidestPen = 6;        ///< Cells of radius; what is thicker is a silhouette.
inline constexpr double kPenShare = 0.985;  ///< Of edge cells lie on a dot of the pen.
inline constexpr double kPenCells = 0.9;    ///< The finest level shrinks the pen's radius to this,
inline constexpr int kLeastPenLevel = 220;  ///< but keeps this many cells.
inline constexpr double kInteriorShare = 0.08;  ///< With no bias to edges, near-identities win.
inline constexpr double kBodyEdgeShare = 0.4;
inline constexpr double kSmoothDimension = 1.14;
inline constexpr int kPointsPerInkCell = 12;
inline constexpr double kFinePointsPerArea = 2.2;  ///< At least, for each cell of the ink's square.
inline constexpr int kLeastPoints = 20'000;
inline constexpr int kMostPoints = 2'000'000;
inline constexpr double kLeastSpread = 0.004;

// Starts
inline constexpr int kStartsPerRound = 1280;
inline constexpr int kStartsPerCluster = 320;
inline constexpr int kStartsPerPatch = 32;
inline constexpr int kPatchSamples = 768;
inline constexpr double kWholePatchShare = 0.15;
inline constexpr double kWholeClusterShare = 0.6;
inline constexpr double kLeastPatchRadius = 0.03;
inline constexpr double kMostPatchRadius = 0.6;
inline constexpr double kPatchElongation = 2.2;
inline constexpr double kPatchSurroundings = 1.6;  ///< A start's goals lie within this many radii.
inline constexpr double kCornerShare = 0.3;        ///< Of patches.
inline constexpr double kLeastCornerScale = 0.22;
inline constexpr double kMostCornerScale = 0.9;
inline constexpr double kCornerReach = 0.3;
inline constexpr double kCornerScaleSpread = 1.2;
inline constexpr double kTipSnap = 0.04;
inline constexpr int kCornerSamples = 256;
inline constexpr double kMomentShare = 0.67;
inline constexpr double kCopyShare = 0.12;
inline constexpr double kMostInflation = 1.35;
inline constexpr double kStartJitter = 0.12;
inline constexpr double kLargestStart = 0.93;
inline constexpr int kMostHints = 96;

// Registration
struct CascadeStage {
  int steps, samples;
  double first_sigma, last_sigma, tolerance;
  bool on_fine_level;
  double kept_share;  ///< Of a brief's first starts.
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
inline constexpr double kMostRadius = 0.993;
inline constexpr double kMostStretch = 4;

// The pool and the cover
inline constexpr int kProbes = 8192;
inline constexpr int kPoolSize = 400;
inline constexpr int kPoolTenure = 100;  ///< Rounds of grace for a map that was in a cover.
inline constexpr double kSameMap = 0.003;
inline constexpr double kFootprintSpacing = 1.3;  ///< Cells between the points of a copy, at most.
inline constexpr double kUsualOutsideWeight = 2;
inline constexpr double kLeastCoverGain = 0.5;  ///< Probes.
inline constexpr double kOpenClusterShare = 0.02;
inline constexpr double kTriedResolution = 0.02;  ///< Codes that round alike are drawn once.
inline constexpr double kLeastOutsideWeight = 0.7;
inline constexpr double kMostOutsideWeight = 4;
inline constexpr double kLeastMapPrice = 0.0006;  ///< In probes' share; each round draws a price.
inline constexpr double kMostMapPrice = 0.012;
inline constexpr int kCoverRestarts = 12;
inline constexpr int kLeastGoals = 5;
inline constexpr double kForgetMore = 0.5;     ///< The chance of forgetting one more map.
inline constexpr double kWorthDrawing = 0.25;  ///< Covers that leave more are seldom drawn.
inline constexpr int kDrawingPeriod = 8;

// Judging attractors. The error is what lies over a cell from its counterpart, per edge cell.
inline constexpr double kMismatchWeight = 0.03;
inline constexpr double kErrorFloor = 0.001;
inline constexpr double kCostPerMap = 0.15;  ///< A map must cut the error by about this share.
inline constexpr double kIdleMapCost = 0.6;
inline constexpr double kTwinCost = 1.2;
inline constexpr double kTwinDistance = 0.012;
inline constexpr double kTwinOverlap = 0.6;
inline constexpr double kColorBonus = 0.3;         ///< On top of one map's cost for each cluster.
inline constexpr double kUnexplainedColor = 0.12;  ///< Any more, and colour does not mark the maps.
inline constexpr double kWithinReach = 0.2;
inline constexpr double kPromising = 0.04;
inline constexpr double kCostMargin = 0.3;
inline constexpr double kCleanCostMargin = 0.03;
inline constexpr double kCleanAlignGain = 0.4;  ///< The most that a clean code gains.
inline constexpr double kSimplerCostMargin = 0.45;
inline constexpr double kNotableGain = 0.04;
inline constexpr int kRunnersUp = 4;
inline constexpr double kCleanError = 0.003;
inline constexpr double kCleanColor = 0.03;
inline constexpr double kExactError = 0.012;
inline constexpr double kNearError = 0.03;
inline constexpr double kCleanMismatches = 0.15;  ///< For each edge cell.
inline constexpr int kMostMapsWithoutDoubt = 4;   ///< So few cannot trace a stroke by chance.

// Idle rounds that end the proposals
inline constexpr int kCleanPatience = 5;
inline constexpr int kPatiencePerMap = 4;  ///< In addition, unless each map has its own colour.
inline constexpr int kExactPatience = 90;
inline constexpr int kNearPatience = 150;
inline constexpr int kLostPatience = 500;
inline constexpr int kSmoothPatience = 50;

// Trials on the best code
inline constexpr double kSurplusShare = 0.04;  ///< A map that alone covers less may be surplus.
inline constexpr double kRivalCoverage = 0.8;
inline constexpr int kMostTrials = 4;  ///< In a round.
inline constexpr int kMostMapsMerged = 12;
inline constexpr double kPaddingWeight = 0.1;

// Reseating
inline constexpr int kReseatPeriod = 5;  ///< Idle rounds.
inline constexpr int kMostReseats = 4;
inline constexpr double kSuspectRatio = 1.5;
inline constexpr double kSuspectDeviations = 3;
inline constexpr int kReseatTurns = 12;
inline constexpr int kReseatFinalists = 2;
inline constexpr double kFlatCells = 1;  ///< A copy no thicker than this is a line.
inline constexpr double kStraightAllowance = 0.08;

// Alignment
inline constexpr int kAlignSteps = 3;
inline constexpr int kAlignCycles = 4;
inline constexpr double kAlignGain = 0.15;
inline constexpr int kAlignCells = 2500;
inline constexpr int kAlignCellsPerMap = 300;
inline constexpr double kAlignDamping = 0.003;
inline constexpr double kAlignPrior = 0.3;  ///< Holds still a map that no edge cell sees.
inline constexpr double kVaguestPoint = 0.3;
inline constexpr double kAlignOvershoot = 1.4;
inline constexpr double kLongestAlignStep = 2.5;  ///< Cells.
inline constexpr double kFaintestInfluence = 0.04;
inline constexpr int kLongestAddress = 160;

// Approximation
struct AnnealStage {
  int cells, generations;
  double time_share;  ///< Of the annealing's own time, by this stage's end.
};
inline constexpr std::array<AnnealStage, 3> kAnnealStages{
    {{72, 400, 0.55}, {144, 120, 0.85}, {300, 20, 1}}};
inline constexpr int kAnnealChains = 8;
inline constexpr int kAnnealAlignSteps = 6;
inline constexpr int kAnnealSelectionPeriod = 20;
inline constexpr double kAnnealTemperature = 0.02;  ///< Of the error, at the start.
inline constexpr double kCellInflation = 1.15;
inline constexpr int kCellRounds = 8;
inline constexpr int kCellSamples = 2000;
inline constexpr double kTurnShare = 0.4;
inline constexpr double kRelocateShare = 0.35;
inline constexpr double kLostShare = 0.05;  ///< With more ink astray when coarse, a code is no fit.
inline constexpr double kApproximationCostPerMap = 0.01;

// The swarm
inline constexpr int kSwarmSize = 16;
inline constexpr int kSwarmIterations = 300;
inline constexpr int kSwarmPatience = 3;
inline constexpr double kMoveRate = 0.15;
inline constexpr double kSwarmJitter = 0.3;  ///< Cells.
inline constexpr double kSwarmGain = 0.03;

// Refinement and density
inline constexpr int kRefineIterations = 40;
inline constexpr double kFirstRefineStep = 0.12;  ///< Cells.
inline constexpr double kLastRefineStep = 0.05;
inline constexpr double kRefineGain = 0.02;
inline constexpr int kRefineDirections = 12;
inline constexpr int kRefineAlignCells = 40'000;
inline constexpr std::array kRefineAlignSteps{0.6, 1.3};
inline constexpr double kSlowMapBase = 1.1;  ///< A map's step is this less its spectral radius.
inline constexpr double kRefineShrink = 0.85;
inline constexpr double kPublishedRefineStep = 8;  ///< Cells; a swarm's result is far from exact.
inline constexpr double kPublishedLastRefineStep = 0.01;
inline constexpr double kPublishedShrink = 0.99;
inline constexpr int kDensityRounds = 14;
inline constexpr double kDensityNoise = 0.08;  ///< A step may raise the error by this share.
inline constexpr int kDensityBlock = 8;        ///< Cells.
inline constexpr double kFragileShare = 0.4;
inline constexpr double kDensityPrior = 30;  ///< Cells' worth of evidence for the present weights.
inline constexpr double kLongestDensityStep = 0.8;
inline constexpr double kSettledDensityStep = 0.06;
inline constexpr double kLeastProbability = 0.001;

}  // namespace ifsfit::settings
