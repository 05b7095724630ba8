// The chaos game and the counting of its cells, as every back end must compute them.
#pragma once

#include "ifsfit/detail/philox.hpp"
#include "ifsfit/detail/portable.hpp"

namespace ifsfit::detail {

inline constexpr int kMaxKernelMaps = 64;
inline constexpr int kMaxClusters = 32;
inline constexpr int kWordBits = 32;

/// Walkers advance in teams of this many: a warp on the GPU, a few vectors on the CPU.
inline constexpr std::uint32_t kTeamSize = 32;
/// One Philox block holds this many draws, which one walker uses in successive steps.
inline constexpr std::uint32_t kDrawsPerBlock = 8;
/// Draws have 12 bits, so that a table of the map that each one chooses is small.
inline constexpr int kDrawRange = 1 << 12;
/// Colour hits are counted on each walker's last steps only: a sample is enough.
inline constexpr std::uint32_t kColorSteps = 16;

/// A grid whose cell (i, j) has its centre at (i, j). The outermost cells form a frame that
/// catches every point beyond it.
struct Grid {
  int width = 0, height = 0;
  int stride = 0;  ///< Cells from row to row; a multiple of 64.

  IFSFIT_SHARED int words_per_row() const { return stride / kWordBits; }
  IFSFIT_SHARED int cells() const { return stride * height; }
  IFSFIT_SHARED int words() const { return words_per_row() * height; }
};

inline constexpr float kFar = 1e9F;

/// Both ends included. By default it holds every cell.
struct CellBox {
  int left = INT16_MIN, top = INT16_MIN, right = INT32_MAX, bottom = INT32_MAX;

  IFSFIT_SHARED bool holds(int column, int row, int margin) const {
    return column >= left + margin && row >= top + margin && column <= right - margin &&
           row <= bottom - margin;
  }
};

/// One map in cell coordinates.
struct KernelMap {
  float a, b, c, d, e, f;
  float fixed_x, fixed_y;   ///< On the attractor, so walkers that start here need no warm-up.
  std::int32_t first_draw;  ///< The smallest draw that chooses this map.
};

/// Who draws what. The whole population shares it, which takes the noise out of comparisons.
struct Walk {
  std::uint64_t seed = 0;
  std::uint32_t walkers = 0;  ///< A power of two, at least kTeamSize.
  std::uint32_t steps = 0;    ///< A multiple of kDrawsPerBlock, at least kColorSteps.

  bool operator==(const Walk&) const = default;
  IFSFIT_SHARED std::uint32_t points() const { return walkers * steps; }
  IFSFIT_SHARED PhiloxBlock draws(std::uint32_t walker, std::uint32_t block) const {
    return philox({block, walker, 0, 0}, seed);
  }
  /// Points are numbered team by team, then step by step.
  IFSFIT_SHARED std::uint32_t point(std::uint32_t walker, std::uint32_t step) const {
    return (walker / kTeamSize * steps + step) * kTeamSize + walker % kTeamSize;
  }
};

/// How a drawing compares with the target, in cells.
struct Counts {
  std::uint32_t drawn = 0;    ///< The frame included.
  std::uint32_t common = 0;   ///< Drawn, and ink.
  std::uint32_t stray = 0;    ///< Drawn, with no ink in it or next to it.
  std::uint32_t missed = 0;   ///< Ink, with nothing drawn in it or next to it.
  std::uint32_t escaped = 0;  ///< Drawn in the frame.
  std::uint32_t unseen = 0;   ///< Drawn where the picture tells nothing; in no other count.
};

IFSFIT_SHARED int draw_from(std::uint32_t philox_word, std::uint32_t step) {
  return static_cast<int>(philox_word >> (step % 2 * 16)) & (kDrawRange - 1);
}

IFSFIT_SHARED int choose_map(const KernelMap* maps, int count, int draw) {
  int chosen = 0;
  for (int index = 1; index < count; ++index) chosen += draw >= maps[index].first_draw ? 1 : 0;
  return chosen;
}

/// After one map: the smallest draw that chooses each map.
using RuleRow = std::array<std::int16_t, kMaxKernelMaps>;

/// A game with a rule is played as a plain one with draws of its own, which choose the maps that
/// the rule would. Its maps share out the draws evenly, and this is the first that chooses `map`.
IFSFIT_SHARED std::int16_t ruled_draw(int map, int count) {
  return static_cast<std::int16_t>(map * (kDrawRange / count));
}

/// Fills in one walker's draws, in the order of Walk::point. It starts as if after some map.
IFSFIT_SHARED void follow_rule(const Walk& walk, const RuleRow* rule, int count,
                               std::uint32_t walker, std::int16_t* draws) {
  int last = static_cast<int>(walker) % count;
  for (std::uint32_t block = 0; block < walk.steps / kDrawsPerBlock; ++block) {
    PhiloxBlock words = walk.draws(walker, block);
    for (std::uint32_t step = 0; step < kDrawsPerBlock; ++step) {
      const int draw = draw_from(words[0], step);
      if (step % 2 == 1) words = {words[1], words[2], words[3], 0};
      const RuleRow& row = rule[last];
      last = 0;
      for (int map = 1; map < count; ++map) last += draw >= row[map] ? 1 : 0;
      draws[walk.point(walker, block * kDrawsPerBlock + step)] = ruled_draw(last, count);
    }
  }
}

/// As Walk::draws, or from those that follow_rule has made, unless they are null.
IFSFIT_SHARED PhiloxBlock draws_of(const Walk& walk, const std::int16_t* ruled,
                                   std::uint32_t walker, std::uint32_t block) {
  if (ruled == nullptr) return walk.draws(walker, block);
  const std::int16_t* first = ruled + walk.point(walker, block * kDrawsPerBlock);
  const auto pair = [first](std::uint32_t step) {
    return static_cast<std::uint32_t>(first[step * kTeamSize] | first[(step + 1) * kTeamSize]
                                                                    << 16);
  };
  return {pair(0), pair(2), pair(4), pair(6)};
}

template <class AnyMap>
IFSFIT_SHARED void advance(const AnyMap& map, float& x, float& y) {
  const float next_x = fmaf(map.a, x, fmaf(map.b, y, map.e));
  y = fmaf(map.c, x, fmaf(map.d, y, map.f));
  x = next_x;
}

/// The comparisons are written so that NaN, from a system that diverges, lands on 0.
IFSFIT_SHARED int nearest_line(float coordinate, int lines) {
  const auto last = static_cast<float>(lines - 1);
#ifdef __CUDA_ARCH__
  const float inside = fminf(fmaxf(coordinate, 0), last);
#else
  const float positive = coordinate > 0 ? coordinate : 0;
  const float inside = positive < last ? positive : last;
#endif
  return bits_of(inside + kRounder) - kRounderBits;
}

IFSFIT_SHARED int cell_of(const Grid& grid, float x, float y) {
  return nearest_line(y, grid.height) * grid.stride + nearest_line(x, grid.width);
}

/// One word of `bits` after every set cell has spread to its eight neighbours.
IFSFIT_SHARED std::uint32_t dilated_word(const Grid& grid, const std::uint32_t* bits, int row,
                                         int column) {
  std::uint32_t left = 0;
  std::uint32_t middle = 0;
  std::uint32_t right = 0;
  for (int y = row > 0 ? row - 1 : 0; y <= row + 1 && y < grid.height; ++y) {
    const int at = y * grid.words_per_row() + column;
    middle |= bits[at];
    if (column > 0) left |= bits[at - 1];
    if (column + 1 < grid.words_per_row()) right |= bits[at + 1];
  }
  return middle | middle << 1 | middle >> 1 | left >> (kWordBits - 1) | right << (kWordBits - 1);
}

IFSFIT_SHARED std::uint32_t frame_word(const Grid& grid, int row, int column) {
  if (row == 0 || row == grid.height - 1) return ~0U;
  const int last = grid.width - 1;
  return (column == 0 ? 1U : 0U) | (column == last / kWordBits ? 1U << (last % kWordBits) : 0U);
}

/// The target as bitmaps, wherever they are stored.
struct TargetBits {
  Grid grid;
  const std::uint32_t* ink;
  const std::uint32_t* near_ink;
  const std::uint32_t* unknown;  ///< Null unless the picture is cut.
};

IFSFIT_SHARED void count_word(const TargetBits& target, const std::uint32_t* drawing, int row,
                              int column, Counts& counts) {
  const int at = row * target.grid.words_per_row() + column;
  const std::uint32_t ink = target.ink[at];
  std::uint32_t drawn = drawing[at];
  if ((drawn | ink) == 0) return;
  if (target.unknown != nullptr) {
    counts.unseen += count_bits(drawn & target.unknown[at]);
    drawn &= ~target.unknown[at];
  }
  counts.drawn += count_bits(drawn);
  counts.common += count_bits(drawn & ink);
  counts.stray += count_bits(drawn & ~target.near_ink[at]);
  counts.escaped += count_bits(drawn & frame_word(target.grid, row, column));
  if ((ink & ~drawn) != 0) {
    counts.missed += count_bits(ink & ~dilated_word(target.grid, drawing, row, column));
  }
}

/// The numerator of the paper's Eq. 7: absolute differences, summed over maps and channels.
IFSFIT_SHARED std::uint32_t palette_distance(const std::uint8_t* palette,
                                             const std::uint8_t* wanted, int channels) {
  std::uint32_t sum = 0;
  for (int index = 0; index < channels; ++index) {
    const int difference = palette[index] - wanted[index];
    sum += difference < 0 ? -difference : difference;
  }
  return sum;
}

}  // namespace ifsfit::detail
