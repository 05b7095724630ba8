// The tuning constants of a likeness. The figure's longer side is 2 units long.
#pragma once

namespace ifsfit::settings {

// The targets
inline constexpr int kLeastTint = 12;  ///< Of 255, for a pale pixel beside the ink to be painted.
/// Cells along the figure: of the coarsest target, of a small picture's finest, and of any.
inline constexpr double kLeastEaselCells = 24, kLeastFinestCells = 96, kMostEaselCells = 1024;
inline constexpr double kMarginCells = 2, kMarginShare = 0.02;  ///< The margin is their sum.
inline constexpr double kLeastFigureShare = 0.15;  ///< Of its box, in choosing the cells' size.
inline constexpr double kStrayToll = 0.1;          ///< For each unit of distance from the ink.
inline constexpr double kRimToll = 0.2;
inline constexpr double kSpotCells = 4000;
inline constexpr float kLeastSpotCoverage = 0.3F;  ///< Of the most.

// A descent
inline constexpr float kPaintDensity = 1.6F;
inline constexpr float kCoverageWeight = 0.02F;  ///< Unless the picture is transparent.
inline constexpr float kEvennessWeight = 0.01F;
inline constexpr float kColorPace = 0.5F;
inline constexpr int kCopiesOfPool = 16;  ///< About so many in a round.
inline constexpr int kLeastPool = 1024, kMostPool = 65'536;
inline constexpr int kMeasuringRounds = 4;     ///< The errors are of so many rounds' points.
inline constexpr float kThinnestCopy = 0.15F;  ///< From its middle, in cells.
/// A larger copy would spoil the pool in ways that the gradient does not see. But all the copies
/// together may have this many times the area of the whole, if the maps are few.
inline constexpr double kLargestCopy = 0.7, kLeastOverlap = 1.5, kLargestOfFew = 0.9;
inline constexpr double kMostEcho = 0.9;  ///< Of its colour, that a point keeps.
/// On paper, the copies cover at most this share of the whole, divided by the echo.
inline constexpr double kEchoingArea = 0.45;

struct Stage {
  double cells_per_map, points_per_cell;
  int rounds;
  float first_rate, last_rate;
};
inline constexpr Stage kGrowing{40, 12, 40, 0.1F, 0.05F};
inline constexpr Stage kBreeding{100, 16, 30, 0.05F, 0.0125F};
inline constexpr Stage kFinishing{240, 24, 200, 0.07F, 0.006F};

// Growth
inline constexpr int kFirstLikenessMaps = 8;
inline constexpr double kLikenessGrowth = 1.25;
inline constexpr double kReplacedShare = 0.08;  ///< The least likely maps, at each stage.
inline constexpr int kRenewals = 4;             ///< Stages that only replace maps.
inline constexpr int kTilingSamples = 1200;
inline constexpr double kTilingColorWeight = 0.8;
inline constexpr double kLeastDab = 0.03;
inline constexpr double kFirstKeep = 0.1, kFirstFavour = 0.2;
/// In the mean distances between maps: the blur of the errors, and of new maps their least distance
/// and the deviation of the patch that each looks at.
inline constexpr double kErrorBlur = 0.2, kDabsApart = 0.5, kDabReach = 0.35;
inline constexpr double kLikeColors = 0.2;        ///< The deviation of the colours in that patch.
inline constexpr double kLeastDabVariance = 0.3;  ///< In square cells.

// The population, at an effort of 1
inline constexpr int kMostBredMaps = 64;
inline constexpr int kBrood = 16;
inline constexpr int kGenerationsTimesMaps = 1400;
inline constexpr double kTurnShare = 0.5;  ///< Other children have a map moved to an error,
inline constexpr int kErrorsTried = 5;     ///< one of so many.

// The tone that renders as the descent draws
inline constexpr double kPaintGain = 2.5;
inline constexpr double kPaintWhite = 0.55;

}  // namespace ifsfit::settings
