// The tuning constants of the pipeline.
#pragma once

#include "search/core/settings.hpp"

namespace ifsfit::settings {

// The default method's parameters
inline constexpr int kLeastMaps = 2;
inline constexpr int kLikenessMaps = 256;
inline constexpr double kWorkBeforeOtherFigures = 0.8;  ///< Most codes are found by then.
inline constexpr int kTribeSize = 16;
inline constexpr int kTribeGenerations = 300;
inline constexpr int kTribePatience = 5;
inline constexpr int kRefineIterations = 40;

/// A picture with more pixels than this for each second of the limit is reduced, unless it is
/// small.
inline constexpr double kPixelsPerSecond = 1.2e6;
inline constexpr double kQuickPixels = 2.4e6;
/// Held back from the time limit, for the pictures and measures.
inline constexpr double kOutputSecondsPerPixel = 2.2e-7;
inline constexpr double kPaintingSecondsPerPixel =
    7e-7;  ///< And this, to draw a likeness in colour.

/// Of the ink's longer side. An attractor that goes further out of view was cut.
inline constexpr double kCutReach = 0.02;

inline constexpr double kTiedNudge = 0.25;  ///< In pixels.
/// A drawing whose colours are this near the picture's leaves no shades to explain.
inline constexpr double kFlatColorError = 0.005;

/// A model to go on from is taken to be stretched only if its shape differs by more than this.
inline constexpr double kLeastStretch = 0.05;

/// Of the search's time. A search that has nothing near by then gives way to a likeness.
inline constexpr double kLatestLikeness = 0.85;

/// Of the search's time; later than this, none is left for blended colours.
inline constexpr double kLatestBlend = 1.05;

}  // namespace ifsfit::settings
