// The tuning constants of fitting a stage. Shares are fractions of 1.
#pragma once

namespace ifsfit::settings {

inline constexpr int kMostStageLeaves = 5000;
inline constexpr double kLeastLeafPixels = 4;
/// Where an attractor fits too: less may be a marker.
inline constexpr double kLeastFatLeafPixels = 16;
inline constexpr double kThinnestPiece = 8;  ///< A map's larger scale to its smaller.
inline constexpr double kCellsPerLeaf = 3;
inline constexpr double kStartShapeMargin = 0.2;
inline constexpr int kPulledLeaves = 48;
inline constexpr double kCommonInk = 0.9;    ///< Of the leaves have ink where the start shape has.
inline constexpr int kStagePoints = 16'000;  ///< In a drawing.
inline constexpr int kStagePasses = 3;
inline constexpr double kPromisingStageError = 1.5;  ///< After the first descent,
inline constexpr double kNearStageError = 0.15;      ///< and after a later one.
inline constexpr double kStageError = 0.04;
inline constexpr double kCloserStage = 0.4;       ///< In mismatches, than a deeper stage;
inline constexpr double kCloserStageShare = 0.4;  ///< or with only this share of them.
inline constexpr double kSmallMapArea = 0.6;      ///< Of the largest.

}  // namespace ifsfit::settings
