// The tuning constants of closed forms. Lengths are in units of the figure's longer side.
#pragma once

namespace ifsfit::settings {

/// A fit's errors have long tails, so a tie is tested as if they were this many times as large.
inline constexpr double kErrorSlack = 2;
inline constexpr double kBitsPerTie = 7;  ///< For each number that a general tie saves.
/// Gauss-Newton finds a stretch from none only if it is less than this.
inline constexpr double kStrongStretch = 2;
inline constexpr double kStoredError = 1e-6;
inline constexpr int kLargestDenominator = 12;
inline constexpr int kLargestEntryDenominator = 8;

// Names. People type whole degrees and two decimals more often than rare fractions.
inline constexpr double kHundredthBits = 8, kWholeDegreeBits = 10;
inline constexpr double kRoundNumberBits = 1.5;  ///< Less, for a multiple of five of them.
inline constexpr double kRareFractionBits = 3;
/// Any one number lies near a name by chance, so a code's names must save this much together.
inline constexpr double kLeastEvidence = 6;
inline constexpr double kUnnamedBits = 2;  ///< Count against them, for a number that has no name.
inline constexpr int kMostMapsNamedInTurn = 8;

// Frames of maps that are no similarities
inline constexpr int kFrameSteps = 250;        ///< Each way, to a turn of 45° or a stretch of 4.8.
inline constexpr double kFrameSpread = 0.001;  ///< How well a step knows the frame.
inline constexpr double kBitsPerDoubling = 4;  ///< Of its stretch, since strong ones are rare.
inline constexpr double kLeastFrameEvidence = 13;  ///< In bits, once the frame is paid for.
inline constexpr double kHopelessBits = 8;  ///< A frame whose names lose so many is given up.

// Shifts
inline constexpr int kLatticeReach = 4;  ///< Of the two maps that fix a lattice, in its steps.
inline constexpr int kMostCorners = 16;  ///< Of a regular polygon.
inline constexpr double kFinestLattice = 1.0 / 30;
inline constexpr double kRoughShift = 0.004;
inline constexpr int kPatternsTried = 5;
inline constexpr double kLeastPatternBits = 4;

}  // namespace ifsfit::settings
