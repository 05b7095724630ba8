// How much of a picture's detail a drawing explains, as every back end must compute it.
//
// The drawing is a count of points in each cell. Cells with like counts form a class, and each
// class takes the picture's mean shade there, so no tone curve or colour need be known. Both
// pictures are then split into bands of detail (Haar's wavelets) and multiplied, patch by patch.
// Counts and shades add up in integers and each patch has one owner, so all give the same bits.
#pragma once

#include <algorithm>
#include <array>

#include "ifsfit/detail/blur.hpp"
#include "ifsfit/detail/chaos_game.hpp"
#include "ifsfit/detail/painting.hpp"

namespace ifsfit::detail {

/// Each band has cells twice as wide as the last. A quad is two by two of a band's cells.
inline constexpr int kBands = 6;
inline constexpr int kMostChannels = 3;

/// A cell's word holds its count, and above that a bit for each tint that has drawn on it. Maps
/// whose copies differ in colour have different tints.
inline constexpr int kCountBits = 24;
inline constexpr std::uint32_t kMostCount = (1U << kCountBits) - 1;
inline constexpr int kTints = 8;
inline constexpr int kClassBitsPerOctave = 3;
inline constexpr int kClassesPerTint = kCountBits << kClassBitsPerOctave;
inline constexpr int kShadeClasses = kTints * kClassesPerTint;
/// Shades add up in steps of a level divided by this.
inline constexpr float kShadeSteps = 4;

/// A cell that is wholly painted counts as so many points.
inline constexpr std::uint32_t kCoverageSteps = 12;
/// A pass of the blur keeps a few more bits than the counts had.
inline constexpr int kBlurDivisor = 32;

/// The layout of a picture and its halvings. The sides are multiples of 64, and a cell's channels
/// lie together.
struct Pyramid {
  int width = 0, height = 0, channels = 0;
  int patch_quads = 8;  ///< Along each side of a patch; a power of two.

  IFSFIT_SHARED Grid grid() const { return {width, height, width}; }
  IFSFIT_SHARED int patches_across(int band) const {
    return divide_up(width >> (band + 1), patch_quads);
  }
  IFSFIT_SHARED int patches(int band) const {
    return patches_across(band) * divide_up(height >> (band + 1), patch_quads);
  }
  IFSFIT_SHARED int first_patch(int band) const {
    int first = 0;
    for (int finer = 0; finer < band; ++finer) first += patches(finer);
    return first;
  }
  IFSFIT_SHARED int first_value(int band) const {
    int first = 0;
    for (int finer = 0; finer < band; ++finer) first += (width * height >> 2 * finer) * channels;
    return first;
  }
  IFSFIT_SHARED int values() const { return first_value(kBands + 1); }
};

/// How counts become a picture.
struct Look {
  CellBox window;                            ///< Nothing is drawn beyond it.
  std::array<float, kMostChannels> paper{};  ///< The shade where nothing is drawn.
  Blur blur = {};
};

/// The cells of one class, and the sums of the picture's shades in them, which wrap if negative.
struct ShadeSums {
  std::uint32_t cells;
  std::array<std::uint32_t, kMostChannels> steps;
};

/// Over one patch's details: the picture's times the drawing's, and the drawing's squared.
struct PatchSums {
  float cross, drawn;
};

IFSFIT_SHARED std::uint32_t tint_bit(int tint) { return 1U << (kCountBits + tint); }

/// From a painted pixel's two words. Without a tint for each limb, the depth chooses one, since
/// trees are mostly coloured by depth.
IFSFIT_SHARED std::uint32_t painted_cell(const std::uint32_t* pixel, const std::uint8_t* tints) {
  const std::uint32_t count =
      ((pixel[0] >> kLimbBits) * kCoverageSteps + kFullCoverage / 2) / kFullCoverage;
  if (count == 0) return 0;
  return count | tint_bit(tints != nullptr ? tints[pixel[0] % (1U << kLimbBits)]
                                           : static_cast<int>((kNoDepth - pixel[1]) % kTints));
}

/// One cell after a pass of the blur along a line of `length` cells, of which it is number `place`.
IFSFIT_SHARED std::uint32_t blurred_cell(const Blur& blur, const std::uint32_t* cell, int apart,
                                         int place, int length) {
  std::uint32_t sum = 0;
  std::uint32_t tints = 0;
  // The outermost cells hold all that was drawn beyond them.
  const int last = std::min(blur.reach, length - 2 - place);
  for (int offset = -std::min(blur.reach, place - 1); offset <= last; ++offset) {
    const std::uint32_t word = cell[offset * apart];
    sum += (word & kMostCount) * blur.weights[offset < 0 ? -offset : offset];
    tints |= word & ~kMostCount;
  }
  const std::uint32_t count = std::min(sum / kBlurDivisor, std::uint32_t{kMostCount});
  return count == 0 ? 0 : count | tints;
}

/// The count must not be 0. A float's leading bits are its logarithm, near enough.
IFSFIT_SHARED int shade_class(std::uint32_t word) {
  constexpr int kDroppedBits = 23 - kClassBitsPerOctave;
  const int size = (bits_of(static_cast<float>(word & kMostCount)) - bits_of(1)) >> kDroppedBits;
  return lowest_bit(word >> kCountBits) * kClassesPerTint + size;
}

IFSFIT_SHARED std::uint32_t shade_steps(float shade) {
  return static_cast<std::uint32_t>(bits_of(shade * kShadeSteps + kRounder) - kRounderBits);
}

/// How far a class stands out from the paper.
IFSFIT_SHARED float class_shade(const ShadeSums& sums, const Look& look, int channel) {
  return static_cast<float>(static_cast<std::int32_t>(sums.steps[channel])) /
             (kShadeSteps * static_cast<float>(sums.cells)) -
         look.paper[channel];
}

/// A quad's mean, and how it changes across, down and diagonally.
struct Quad {
  float mean, across, down, diagonal;
};

IFSFIT_SHARED Quad quad_at(const float* corner, int across, int down) {
  const float upper = corner[0] + corner[across];
  const float lower = corner[down] + corner[down + across];
  const float upper_step = corner[0] - corner[across];
  const float lower_step = corner[down] - corner[down + across];
  return {0.25F * (upper + lower), 0.25F * (upper_step + lower_step), 0.25F * (upper - lower),
          0.25F * (upper_step - lower_step)};
}

/// One row of a patch's quads, which it also pools into the drawing's next band. The rows' sums
/// are added in their order.
IFSFIT_SHARED PatchSums compare_row(const Pyramid& shape, const float* picture, float* drawing,
                                    int band, int patch, int row) {
  const int quads_across = shape.width >> (band + 1);
  const int y = patch / shape.patches_across(band) * shape.patch_quads + row;
  const int first = patch % shape.patches_across(band) * shape.patch_quads;
  PatchSums sums{0, 0};
  if (y >= shape.height >> (band + 1)) return sums;
  const int down = 2 * quads_across * shape.channels;
  const int line = shape.first_value(band) + 2 * y * down;
  float* pooled = drawing + shape.first_value(band + 1) + y * quads_across * shape.channels;
  for (int x = first; x < std::min(first + shape.patch_quads, quads_across); ++x) {
    for (int channel = 0; channel < shape.channels; ++channel) {
      const int corner = line + 2 * x * shape.channels + channel;
      const Quad own = quad_at(drawing + corner, shape.channels, down);
      const Quad seen = quad_at(picture + corner, shape.channels, down);
      pooled[x * shape.channels + channel] = own.mean;
      sums.cross += own.across * seen.across + own.down * seen.down + own.diagonal * seen.diagonal;
      sums.drawn += own.across * own.across + own.down * own.down + own.diagonal * own.diagonal;
    }
  }
  return sums;
}

}  // namespace ifsfit::detail
