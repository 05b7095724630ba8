// The tuning constants of what all searchers share. Lengths are in units of the ink's
// longer side unless they say cells, and shares are fractions of 1.
#pragma once

#include <array>

namespace ifsfit::settings {

// The run
inline constexpr double kTimeLimit = 60;
inline constexpr double kWorkPerCall = 0.04;  ///< For each thread; a search can end between calls.

/// A code with more maps is too dear to factor, to merge, or to start other searches from.
inline constexpr int kLongCode = 12;
inline constexpr int kMostFactoredMaps = 28;  ///< The work grows with their fourth power.

// Levels, in cells along the ink
inline constexpr int kMostSharpCells = 900;
inline constexpr int kMostFineCells = 640;
inline constexpr int kReducedFineCells = 480;
inline constexpr std::array kLevelCells{140, 280};
inline constexpr double kLeastLevelRatio = 1.3;
inline constexpr double kMargin = 0.06;
inline constexpr double kCutMargin = 0.1;
inline constexpr double kStageDimension = 1.2;  ///< Of the outline, at the finest scale.
inline constexpr double kStageOutline = 5;      ///< Its length, for the side of a square as large.
inline constexpr double kSolidStageOutline = 10;
inline constexpr double kSparseShare = 0.012;  ///< Ink with more lone cells is sparse dots.
/// So is ink whose finest scale lacks this much of its dimension at blocks of `kSolidBlock` cells.
inline constexpr double kSparseDimensionLoss = 0.33;
inline constexpr int kSolidBlock = 4;
inline constexpr double kSparseStep = 0.8;
inline constexpr int kLeastFineCells = 90;
inline constexpr int kWidestPen = 6;        ///< Cells of radius; what is thicker is a silhouette.
inline constexpr double kPenShare = 0.985;  ///< Of edge cells lie on a dot of the pen.
inline constexpr double kPenCells = 0.9;    ///< The finest level shrinks the pen's radius to this,
inline constexpr int kLeastPenLevel = 220;  ///< but keeps this many cells.
inline constexpr double kInteriorShare = 0.08;  ///< With no bias to edges, near-identities win.
inline constexpr double kBodyEdgeShare = 0.4;
inline constexpr double kBlotFill = 0.8;
inline constexpr double kSmoothDimension = 1.14;
inline constexpr int kPointsPerInkCell = 12;
inline constexpr double kFinePointsPerArea = 2.2;  ///< At least, for each cell of the ink's square.
inline constexpr int kLeastPoints = 20'000;
inline constexpr int kMostPoints = 2'000'000;
inline constexpr double kLeastSpread = 0.004;

// First guesses of a map
inline constexpr double kLeastPatchRadius = 0.03;
inline constexpr double kMostPatchRadius = 0.6;
inline constexpr double kLargestStart = 0.93;

// The limits of a usable map
inline constexpr double kMostRadius = 0.993;
inline constexpr double kMostStretch = 4;

// The pool and the cover
inline constexpr int kProbes = 8192;
inline constexpr double kFootprintSpacing = 1.3;  ///< Cells between the points of a copy, at most.
inline constexpr int kLeastGoals = 5;
/// Of the whole attractor, for its part beyond a cut.
inline constexpr int kImaginedPoints = 200'000;

// Judging attractors. The error is what lies over a cell from its counterpart, per edge cell.
inline constexpr double kMismatchWeight = 0.03;
inline constexpr double kErrorFloor = 0.001;
inline constexpr double kCostPerMap = 0.15;  ///< A map must cut the error by about this share.
inline constexpr int kFullPriceMaps = 8;
inline constexpr double kSameMaps = 0.0035;
inline constexpr double kSameScales = 0.04;
inline constexpr double kSamePiece = 0.12;  ///< Between two copies' centres, for a copy of size 1.
inline constexpr double kRepeatDiscount = 0.8;
inline constexpr double kIdleMapCost = 0.6;
/// A map that keeps more of the figure's area is a symmetry of it, and no copy.
inline constexpr double kSymmetryArea = 0.95;
inline constexpr double kPairedSymmetryArea = 0.8;
inline constexpr double kSymmetryCost = 3;
inline constexpr double kSpanningShare = 0.4;  ///< Of a copy lies on other colours than its own,
inline constexpr double kLeastSpan = 0.1;      ///< and this much of all the ink.
inline constexpr double kUnseenCost = 0.6;     ///< For as much beyond a cut as the picture shows.
inline constexpr double kColorBonus = 0.3;     ///< On top of one map's cost for each cluster.
/// Any more, and colour does not label the maps.
inline constexpr double kUnexplainedColor = 0.12;
inline constexpr double kWithinReach = 0.2;
inline constexpr double kPromising = 0.04;
inline constexpr double kCostMargin = 0.3;
inline constexpr double kCleanCostMargin = 0.03;
inline constexpr double kCleanAlignGain = 0.4;  ///< The most that a clean code gains.
inline constexpr double kNotableGain = 0.04;    ///< In the logarithm of any searcher's own cost.
inline constexpr int kRunnersUp = 4;
inline constexpr double kCleanError = 0.003;
inline constexpr double kExactError = 0.012;

// Factors
inline constexpr double kUnequalScales = 1.5;      ///< The largest map's scale to the smallest's.
inline constexpr double kMostFactorRadius = 0.96;  ///< Any more, and a shift is a factor.
/// Of the ink's radius, from a map to the composite that it is taken for.
inline constexpr double kFactorDistance = 0.02;
inline constexpr int kMostFactorings = 6;

// Alignment
inline constexpr int kAlignSteps = 3;
inline constexpr int kAlignCycles = 4;
inline constexpr double kAlignGain = 0.15;
inline constexpr int kAlignCells = 1500;
inline constexpr int kAlignCellsPerMap = 200;
inline constexpr double kAlignDamping = 0.003;
inline constexpr double kAlignPrior = 0.3;  ///< Holds still a map that no edge cell sees.
inline constexpr double kVaguestPoint = 0.3;
inline constexpr double kAlignOvershoot = 1.4;
inline constexpr double kLongestAlignStep = 2.5;  ///< Cells.
inline constexpr double kFaintestInfluence = 0.04;

// Probabilities
inline constexpr double kLeastProbability = 0.001;

}  // namespace ifsfit::settings
