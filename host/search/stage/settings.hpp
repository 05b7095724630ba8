// The tuning constants of fitting a stage. Shares are fractions of 1.
#pragma once

namespace ifsfit::settings {

inline constexpr int kMostStageLeaves = 5000;
inline constexpr double kLeastLeafPixels = 4;
/// Where an attractor fits too: less may be a marker.
inline constexpr double kLeastFatLeafPixels = 16;
inline constexpr double kThinnestPiece = 8;     ///< A map's larger scale to its smaller.
inline constexpr double kSimilarPieces = 0.85;  ///< The smaller scale to the larger, at least.
inline constexpr double kStageHullTolerance = 0.015;  ///< Of the hull's perimeter.
inline constexpr double kStartShapeMargin = 0.2;
inline constexpr int kMostShapeCells = 200;
inline constexpr int kPulledLeaves = 48;
inline constexpr double kCommonInk = 0.9;  ///< Of the leaves have ink where the start shape has.
/// Of a stage on rough maps. Thin lines soon miss each other, so it is more than a tree may have.
inline constexpr double kRoughStageError = 0.6;
/// Square errors for each cell of the outline: before any refinement, after the first, and after
/// the last.
inline constexpr double kPromisingStageError = 3, kNearStageError = 0.25, kStageError = 0.12;
inline constexpr double kSmallMapArea = 0.6;  ///< Of the largest.

}  // namespace ifsfit::settings
