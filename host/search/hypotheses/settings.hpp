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
inline constexpr double kMapsPerPlacement = 0.25;
inline constexpr double kSameProbability = 0.005;
inline constexpr double kUnwantedKindShare = 0.05;
inline constexpr double kTellingShareOfLikeness = 0.15;  ///< Of its score, for a short code.
/// A likeness of a smooth shape has its bits weighed by this power of its IoU.
inline constexpr double kSmoothCoverPower = 4;
inline constexpr int kSketchPointsPerInkCell = 16;
inline constexpr int kLeastSketchPoints = 200'000;
inline constexpr int kShadedPointsFactor = 4;  ///< As in `render`, a density takes more points.

// The leaderboard
inline constexpr int kEntriesPerReading = 6;

// The verdict
inline constexpr int kJudgedCells = 128;  ///< Along the ink, of the band whose detail is judged;
/// or this share of those of the finest level, which is coarse for dots.
inline constexpr double kJudgedShareOfFine = 0.45;
inline constexpr int kWindowQuads = 4;  ///< So a window is a sixteenth of the ink wide.
/// Of the mean, for a window to count: of the drawing's detail; or of the ink's, in both bands.
inline constexpr double kLeastDetail = 0.15, kLeastInkDetail = 0.08, kLeastSharpDetail = 0.25;
inline constexpr double kMostNoise = 0.75;  ///< Of a window's detail is put down to sampling.
/// The picture's noise is 1 less the correlation at this quantile of the next finer band.
inline constexpr double kCleanQuantile = 0.75;
inline constexpr double kLeastNoise = 0.02;
/// The share of the windows that may fail, for each unit of noise beyond that; and its limit.
inline constexpr double kForgivenPerNoise = 0.22, kMostForgiven = 0.05;
inline constexpr double kHiddenNoise = 0.05;  ///< At most, beyond what the judged windows show.
/// The others may disagree by this times the root of the noise, up to the limit.
inline constexpr double kToleratedNoise = 1.5, kMostDisagreement = 0.4;
/// More maps can follow more figures, so beyond these that limit falls with their square,
/// down to the second.
inline constexpr double kShortCode = 6.5, kLongCodeDisagreement = 0.18;
inline constexpr double kDisagreementTimesMaps =
    3.7;                                       ///< Bounds that again, for the longest codes.
inline constexpr double kNearAgreement = 0.7;  ///< In the median window.
inline constexpr double kNoiseDeviations = 3;
/// The share that exact shades may leave unexplained. A blur hides much of what is wrong.
inline constexpr double kExactShades = 0.07, kExactBlurredShades = 0.035;
inline constexpr double kShadesPerNoise = 0.8;  ///< Without blur, it is also at most this.
/// Two samples of a code may differ in their disagreement by this factor. No drawing needs less
/// than the second.
inline constexpr double kSampleSpread = 1.4, kLeastNeeded = 0.35;
inline constexpr double kLikeSample =
    2.5;                               ///< A sample's typical disagreement is within this factor.
inline constexpr int kLeastDots = 40;  ///< Pieces of ink, for the figure to be a sample.

// Evidence
inline constexpr std::array kContourLevels{0.1, 0.2, 0.35, 0.55, 0.8};  ///< Of the strongest shade.
/// In pixels. The corners of a smaller figure count for less, in proportion.
inline constexpr double kTellingSide = 288;
inline constexpr double kTellingNumbersSaved = 10;
inline constexpr int kMostPricedCorners = 4;  ///< Of a trunk. One with more is mostly a circle.

// Undrawn ink, in cells
inline constexpr int kLostInkReach = 1;  ///< Ink that lies further from the drawing is lacking,
inline constexpr int kClutterReach = 1;  ///< and clutter stands off by this much more.
inline constexpr double kLeastLostInk = 0.05;  ///< As a line, in sides of the ink.
/// A lost part has so many images, for each of its cells, on ink that is lacking too.
inline constexpr double kRecurringShare = 0.5;
inline constexpr double kMostClutter = 0.2;  ///< Of the ink.
/// Clutter may hide this share of the drawing's windows.
inline constexpr double kMostHiddenWindows = 0.06;

// Shades
inline constexpr double kSoftLineBlur = 1.6;     ///< In pixels, as of a drawing that was enlarged.
inline constexpr double kLeastColorSpread = 12;  ///< Of 255, within ink that counts as coloured.
inline constexpr int kTellingBand = 2;  ///< Here a density leaves less than this share of what
inline constexpr double kUnexplainedShades = 0.5;  ///< one even shade leaves.

}  // namespace ifsfit::settings
