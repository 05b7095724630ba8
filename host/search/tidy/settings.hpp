// The tuning constants of standard errors and of tidying. Lengths are in units of the figure's
// longer side unless they say cells.
#pragma once

namespace ifsfit::settings {

// Errors
inline constexpr int kErrorPoints = 1500;
inline constexpr int kErrorPointsPerUnknown = 10;
inline constexpr int kMostErrorTrials = 30'000;
/// In cells. The maps within so small a copy hardly move its points.
inline constexpr double kSmallestErrorCopy = 0.5;
inline constexpr double kVaguePixels = 2;  ///< A map with a larger error is called vague.
/// The variance of a cell's shade for each mismatch of an edge cell. Errors are alike along an
/// edge, so it is far above a cell's own. A test checks that two errors hold about 95% of the true
/// values of seeded codes.
inline constexpr double kShadeVariance = 1.5;
/// In cells. The picture's points and the fit's are not equally many, so all edges may lie this
/// much further out or in together, and no number of edge cells tells by how much.
inline constexpr double kEdgeBias = 0.06;
inline constexpr double kLeastMismatches = 0.05;
/// The outline's cells and mismatches say nothing of a fit to a density, which counts as having
/// this many.
inline constexpr double kDensityMismatches = 0.3;
/// Even what shows nowhere is known to about this share of the figure.
inline constexpr double kVaguestError = 0.05;

// Symmetries
inline constexpr double kExactSymmetry = 1e-7;
inline constexpr double kRoughSymmetry = 0.004;
inline constexpr double kVaguestSymmetry = 0.05;
/// Probabilities are equal if they differ by this share, or by so many deviations of a sample.
inline constexpr double kEqualProbabilities = 0.05;
inline constexpr double kSampleDeviations = 4;
inline constexpr double kFlatProbabilitySlack = 0.3;  ///< Of a probability that flat ink gave.
inline constexpr double kFlatFigure = 0.005;  ///< Of its length; a thinner one lies on a line.
inline constexpr double kSameCorner = 0.06;

}  // namespace ifsfit::settings
