// The tuning constants of finding the ink and its colours. "Size" is the longer side of the
// region being looked at; shares are fractions of 1.
#pragma once

#include <array>

namespace ifsfit::ink_settings {

// Background and threshold
inline constexpr int kThreshold = 40;  ///< Above JPEG noise and faint grid lines.
/// Of the strongest contrast, if that is less.
inline constexpr double kFaintThresholdShare = 0.4;
inline constexpr int kLeastContrast = 4;
inline constexpr int kFlatTolerance = 12;      ///< Still the same flat colour.
inline constexpr double kPhotoRimShare = 0.5;  ///< A photograph has less of one colour on its rim,
inline constexpr double kPhotoFlatShare = 0.25;  ///< and less of it in all.
inline constexpr double kThinBackground = 0.04;  ///< Of the size; a rim this thin may be ink,
inline constexpr int kInversionRatio = 6;  ///< if the other side has squares this much larger.

// The squares that stand for transparency
inline constexpr int kSquareTolerance = 6, kMostSquareContrast = 80;
inline constexpr double kLeastSquareShare = 0.3;  ///< Of the rim, for each grey.
inline constexpr int kLeastSquares = 4;           ///< Along each side.

// JPEG ringing
inline constexpr double kNoisyShare = 0.3;    ///< Faint pixels to ink pixels.
inline constexpr int kRingingReach = 7;       ///< A JPEG block, less one.
inline constexpr double kRingingShare = 0.3;  ///< Of the strongest contrast within reach.

// Panels and frames
inline constexpr int kMaxFrameNesting = 5;
inline constexpr double kPanelArea = 0.08;   ///< Of the region.
inline constexpr double kPanelRim = 0.9;     ///< Of its outline is ink.
inline constexpr int kPanelInset = 2;        ///< Pixels, for anti-aliased and outlined edges.
inline constexpr double kRuleLength = 0.55;  ///< Of the ink's extent.
inline constexpr double kRuleThickness = 0.008;
inline constexpr int kRulePixels = 4;  ///< A rule may always be this thick; also its clearance.
inline constexpr double kClearShare = 0.3;   ///< Ink beside a rule, at most.
inline constexpr double kOuterShare = 0.25;  ///< An axis lies this near the ink's edge.
/// An axis has at most this share of plain ink beyond it.
inline constexpr double kInkBeyondAxis = 0.2;
inline constexpr double kFullSpan = 0.97;
inline constexpr double kTickLength = 0.02;

// Bars, text and specks
inline constexpr double kBarFill = 0.8;
inline constexpr double kBarAspect = 6;
inline constexpr int kLeastGlyphHeight = 5;
inline constexpr double kGlyphHeight = 0.07;  ///< Of the size, at most.
inline constexpr double kGlyphAspect = 4;     ///< Width to height, for letters that touch.
inline constexpr double kGlyphFill = 0.2;
inline constexpr int kGlyphsInWord = 3;
inline constexpr int kGlyphsInTitle = 7;
inline constexpr double kOnBaseline = 0.6;
inline constexpr double kMostTextShare = 0.2;  ///< More "text" than this is a fractal dust.
inline constexpr int kSpeckBlocks = 40;        ///< Along the size.
/// Of the ink that is typically within a block's reach.
inline constexpr double kSpeckShare = 0.012;

// Colours
inline constexpr int kColorSamples = 40'000;
inline constexpr double kExactRadius = 10;  ///< In RGB, around a flat colour.
inline constexpr double kExactShare = 0.97;
inline constexpr double kLeastExactCluster = 0.0004;
inline constexpr double kHueLength = 160;  ///< Hues are directions from the background, this long.
inline constexpr double kCleanHueRadius = 8;  ///< Anti-aliasing alone hardly moves a hue,
inline constexpr double kCleanHueShare = 0.88;
inline constexpr double kHueRadius = 22;  ///< but JPEG does.
inline constexpr double kHueShare = 0.72;
inline constexpr double kLeastHueCluster = 0.008;
/// Of the way to the next cluster; a gradient has 40% there.
inline constexpr double kCoreOfGap = 0.2;
inline constexpr double kCoherence = 0.3;  ///< Cohen's kappa between the labels of neighbours.
inline constexpr int kOtsuBins = 128;
inline constexpr int kOtsuAxes = 24;

// Shading
inline constexpr int kRampSamples = 1500;
inline constexpr int kFoundRampStops = 17;
inline constexpr double kExactRampTolerance = 6;  ///< In RGB.
inline constexpr double kRampTolerance = 16;      ///< After JPEG.
inline constexpr double kOnRampShare = 0.96;
inline constexpr double kOnResizedRampShare = 0.7;
/// A figure is flat if, away from its edges, a band of levels this wide holds this share of it.
inline constexpr double kFlatBand = 0.08;
inline constexpr double kFlatShare = 0.7;
inline constexpr int kLeastShades = 12;
inline constexpr double kClutterLevel = 0.8;
inline constexpr double kCornerTolerance = 2.5;  ///< In RGB, of a gradient between a few colours.
inline constexpr int kMostCorners = 7;
/// With less of the ink erased, that was only its thinnest dust, which shading keeps.
inline constexpr double kDustShare = 0.01;
/// More pixels of the strongest colour are clipped.
inline constexpr double kClippedShare = 0.0008;
/// So many of a histogram's faintest shades stand for 1, 2, 3... points, if a curve makes them so
/// to within `kCountScatter`.
inline constexpr int kCountsRead = 12;
inline constexpr double kCountScatter = 0.035;
inline constexpr double kBlurSpectrum = 1.8;     ///< Between an edge's 1.5 and the 2.5 of noise.
inline constexpr double kLeastCutLevel = 0.004;  ///< Shading this strong at an edge goes on beyond.
inline constexpr double kLeastBlur = 0.9;        ///< Pixels; less is only anti-aliasing.

// Other readings
inline constexpr int kMostBackgrounds = 3;
inline constexpr double kLeastBackgroundShare = 0.04;
inline constexpr double kLeastPanelShare = 0.15;
inline constexpr double kPanelFill = 0.1;  ///< Of the fullest line, in each line of a panel.
/// Ink further from an attractor's hull is an outlier.
inline constexpr double kHullMargin = 0.012;
inline constexpr std::array kGroupReaches{0.015, 0.002};  ///< Ink this near belongs together.
inline constexpr double kGridSpan = 0.85;                 ///< Of its panel, at least.
inline constexpr int kGridTolerance = 48;                 ///< Of a line's colour.
inline constexpr double kSameReading = 0.985;             ///< In IoU.
inline constexpr double kSameExtent = 0.95;               ///< The same, of their boxes.
inline constexpr double kLeastFigureSide = 0.15;
inline constexpr double kFigureShare = 0.25;  ///< Of the largest group's ink, to be a figure too.
inline constexpr int kShadeSamples = 40;      ///< Each way, for a smooth background.
inline constexpr int kShadeRounds = 8;
inline constexpr double kShadedBackgroundShare = 0.4;
inline constexpr double kLeastInkShare = 0.003;  ///< Of a textured picture.
inline constexpr double kInkBand = 0.3;  ///< Of the way from the ink's level to the ground's.
inline constexpr double kSharpEdgeShare = 0.9;
inline constexpr int kLeastCutPixels = 3;  ///< Of ink on an edge, for the figure to go on beyond.

// What a figure shows
inline constexpr double kOutlineSlack = 1.4;          ///< Between marks and a polygon about them.
inline constexpr double kLeastShareOfPicture = 0.08;  ///< Of its edges lie along a figure.
inline constexpr int kMostLayoutCorners = 32;

// Cursors
inline constexpr double kWidestCursor = 0.15;  ///< Of the ink's longer side.
inline constexpr int kMostCursors = 2;
inline constexpr double kThinnestCursor = 2.5;  ///< In pixels of radius.
inline constexpr double kCursorCore = 0.7;      ///< Of that radius. No other ink is so thick.

// Pieces in outline
inline constexpr double kWidestOutline = 0.02;  ///< Of the ink's longer side.
inline constexpr double kEnclosingShare = 0.9;  ///< Of the ink has a piece on one side only.

}  // namespace ifsfit::ink_settings

namespace ifsfit::page_settings {

inline constexpr int kLeastPhotographSide = 200, kMostPageSide = 1600;  ///< In pixels.
inline constexpr int kGrainRowsApart = 16;
inline constexpr double kLeastGrainyShare = 0.3;  ///< Of the pixels.
inline constexpr int kGroundCells = 400;          ///< Along the longer side.
inline constexpr int kPageEdge = 14;              ///< Of 255, between neighbouring cells.
/// The ground's least share of the picture, and of its own hull; and the hull's of the edges.
inline constexpr double kLeastPaperShare = 0.06, kLeastBareShare = 0.35, kLeastEdgesOnPage = 0.45;
inline constexpr std::array kLightBlurs{40.0, 12.0, 3.0};  ///< In cells.
inline constexpr double kCoarserLight = 0.03;              ///< The weight of the blur before.
inline constexpr int kRimCells = 4;  ///< A page that comes nearer to the picture's edge is cut.
inline constexpr double kCornerSlack = 0.01;                    ///< Of the page's outline.
inline constexpr double kLensBlur = 1.2, kSharpening = 1.2;     ///< The first is in pixels.
inline constexpr double kHueBlur = 2, kHueNoise = 3;            ///< In pixels, and in levels.
inline constexpr double kFaintestPrint = 0.5;                   ///< Of the ink's mean contrast.
inline constexpr double kWordGap = 0.015, kHighestText = 0.04;  ///< Of the picture's longer side.
inline constexpr double kLeastTextAspect = 6;
inline constexpr int kLeastLetters = 8;
inline constexpr int kDarkestPaper = 70, kLeastPrint = 80;  ///< Of 255.

}  // namespace ifsfit::page_settings
