// The tuning constants of fitting colours. Errors are mean squares, on a scale of 255.
#pragma once

#include <array>
#include <cstdint>

namespace ifsfit::settings {

// Patches
inline constexpr int kLeastBlendedColors = 24;  ///< Distinct ones, in steps of 8.
inline constexpr int kColorPatches = 3500;      ///< About so many would hold the ink.
inline constexpr int kColorOrbitPoints = 160'000;
inline constexpr std::int64_t kColorDensityPoints = 4'000'000;
inline constexpr double kTrustedPatchPoints = 6;  ///< With so many, a patch counts by half.
inline constexpr double kBrightShare = 0.998;  ///< Of the drawn pixels are less dense than white.

// Blends
inline constexpr int kMostBlendedMaps = 16;
inline constexpr std::array kBlendSpeeds{0.25, 0.45, 0.7};
inline constexpr double kLeastBlendSpeed = 0.03;
inline constexpr int kAddressLeaves = 160;
inline constexpr int kPlaceStarts = 20;
inline constexpr int kPlaceMovesPerMap = 120;
inline constexpr int kRoughStops = 12;
inline constexpr int kFitStops = 17;
inline constexpr int kFinalStops = 49;
inline constexpr double kPaletteSmoothing = 2e-4;
inline constexpr int kBlendSteps = 5;

// Light
inline constexpr std::array kLightGains{0.5, 8.0, 100.0, 2000.0};
inline constexpr std::array kLightGammas{1.0, 2.5};
inline constexpr int kReweighings = 3;
inline constexpr double kInGamut = 0.99;  ///< Of the patches.

// Choice
inline constexpr double kColorNoise = 9;
inline constexpr double kBitsPerColorNumber = 12;
/// Neighbouring patches err alike, so only one in so many counts as evidence.
inline constexpr double kPatchesPerWitness = 40;
/// Of the plain look's error; a blend that leaves more only imitates a decoration.
inline constexpr double kUnblendedShare = 0.4;

}  // namespace ifsfit::settings
