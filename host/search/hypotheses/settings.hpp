// The tuning constants of the score, the leaderboard and the verdict. Shades are on a scale of 255,
// and shares are fractions of 1.
#pragma once

#include "search/core/settings.hpp"

namespace ifsfit::settings {

// The score
inline constexpr int kMostDetailCells = 704;  ///< Along the longer side; pixels are pooled to fit.
inline constexpr double kLeastChannelEnergy = 0.02;  ///< Of the strongest, for a colour to count.
inline constexpr double kShadeNoise = 2.5;           ///< Smaller details cost next to nothing.
/// A coarser band has a quarter of the details, but tells more of a likeness.
inline constexpr double kBandWeight = 2;
inline constexpr double kBitsPerMap = 84;
/// Further maps can always fit some noise. Twice as many must save this power of 2 times the bits.
inline constexpr double kMapCountPower = 0.15;
inline constexpr double kMapsPerKind = 1.5;  ///< What a rule or a trunk costs.
inline constexpr double kUnwantedKindShare = 0.05;
/// A likeness of a smooth shape has its bits weighed by this power of its IoU.
inline constexpr double kSmoothCoverPower = 4;
inline constexpr int kSketchPointsPerInkCell = 16;
inline constexpr int kLeastSketchPoints = 200'000;

// The leaderboard
inline constexpr int kEntriesPerReading = 6;
/// Scores differ by so much through their drawings' noise. Within it, a polished hypothesis leads,
/// and within twice as much an exact one.
inline constexpr double kScoreNoise = 0.03;

// The verdict. An error is what lies over a cell from its counterpart, for each edge cell.
inline constexpr double kCleanMismatches = 0.15;  ///< For each edge cell.
inline constexpr int kShortCode = 4;              ///< So few maps follow no figure by chance.
inline constexpr double kCutStrictness = 0.125;   ///< Of the error that an uncut figure may have.
inline constexpr double kNoisyError = 0.05;  ///< On the finest level, if the middle one is exact.
inline constexpr double kStrayOnInk = 0.03;  ///< For each edge cell.
inline constexpr int kLeastPictureSide = 8;
inline constexpr double kLeastDetailsPerMap = 12;

// Samples
inline constexpr double kNoiseDeviations = 3;
inline constexpr double kMostStrays = 0.15;  ///< Of the ink's cells.
/// Of scattered strays are still apart, and off the figure, in cells four times as wide.
inline constexpr double kScatteredShare = 0.35;
inline constexpr double kFullSample = 0.98;

// Shades
inline constexpr double kExactExcess = 0.02;  ///< Of a band's energy is left over, beyond noise.
inline constexpr double kBlurredExcess = 0.035;
inline constexpr double kExcessPerDetail = 1.7e-4;
inline constexpr int kTellingBand = 2;  ///< Here a density leaves less than this share of what
inline constexpr double kUnexplainedShades = 0.5;  ///< one even shade leaves.

inline constexpr double kDottedExcess = 0.1;  ///< In the coarser bands than that.

}  // namespace ifsfit::settings
