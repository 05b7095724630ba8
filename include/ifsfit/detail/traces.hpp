// The data of the work that reads a trace: a drawing in which each cell knows the last point that
// fell in it, and so that point's address, the maps that led to it.
#pragma once

#include "ifsfit/detail/affine.hpp"
#include "ifsfit/detail/chaos_game.hpp"
#include "ifsfit/detail/team.hpp"

namespace ifsfit::detail {

inline constexpr int kLongestAddress = 160;
/// Only so many of its last maps are aligned by a point, which keeps a thread's stack small.
inline constexpr int kLongestInfluence = 96;
/// Rows are summed this many at a time, which keeps them in the cache. With a power of two, all
/// maps' rows would contend for the same lines of it.
inline constexpr int kRowsPerPart = 1000;

/// One code's trace, and the ink that it is compared with.
struct TraceView {
  Grid grid;
  Walk walk;
  const std::uint8_t* labels;
  const std::uint32_t* owners;
  KernelMap* maps;
  int count;
  const std::int16_t* ruled_draws = nullptr;  ///< See follow_rule.
};

/// Steps back through the maps of one point, the last applied first. It makes the draws anew,
/// which is quicker than fetching them from all over a table.
class AddressReader {
 public:
  IFSFIT_SHARED AddressReader(const TraceView& trace, const std::uint8_t* map_of_draw,
                              std::uint32_t owner)
      : walk_(trace.walk),
        ruled_draws_(trace.ruled_draws),
        map_of_draw_(map_of_draw),
        step_((owner - 1) / kTeamSize % walk_.steps),
        walker_((owner - 1) / kTeamSize / walk_.steps * kTeamSize + (owner - 1) % kTeamSize) {
    fetch();
  }

  /// A walker starts on a fixed point, so its first map repeats for ever.
  IFSFIT_SHARED int next() {
    const std::uint64_t half = step_ % kDrawsPerBlock < 4 ? early_ : late_;
    const int map = map_of_draw_[half >> (step_ % 4 * 16) & (kDrawRange - 1)];
    if (step_ > 0 && step_-- % kDrawsPerBlock == 0) fetch();
    return map;
  }

 private:
  IFSFIT_SHARED void fetch() {
    const PhiloxBlock words = draws_of(walk_, ruled_draws_, walker_, step_ / kDrawsPerBlock);
    early_ = std::uint64_t{words[1]} << kWordBits | words[0];
    late_ = std::uint64_t{words[3]} << kWordBits | words[2];
  }

  Walk walk_;
  const std::int16_t* ruled_draws_;
  const std::uint8_t* map_of_draw_;
  std::uint32_t step_, walker_;
  std::uint64_t early_ = 0, late_ = 0;
};

/// Lengths are in cells.
struct AlignmentPlan {
  int steps = 0;
  FieldMap frame{}, whiten{};        ///< To cells from where the ink has unit covariance, and back.
  int cells = 0, cells_per_map = 0;  ///< About so many edge cells are read.
  std::uint32_t phase = 0;           ///< Chooses which.
  float damping = 0, prior = 0;
  float overshoot = 0, longest_step = 0;
  float faintest_influence = 0;  ///< An address is read until its maps matter less than this,
  float vaguest_point = 0;       ///< and on until it pins the point that they act on.
  /// A step is not taken if it gives a map more than these; `reach` is how far it moves `origin`.
  float most_radius = 0, most_stretch = 0, most_reach = 0;
  FieldPoint origin{};
  CellBox known{};
};

struct AlignedMap {
  FieldMap whitened;
  float shrink;
};

struct AlignmentMemory {
  IFSFIT_SHARED AlignmentMemory(Workspace& space, const Grid& grid, const AlignmentPlan& plan,
                                int maps)
      : map_of_draw(space.take<std::uint8_t>(kDrawRange)),
        terms(space.take<AlignedMap>(maps)),
        edges_before(space.take<std::uint32_t>(grid.height + 1)),
        system(space, maps),
        drawn(space.take<std::uint32_t>(grid.words())),
        edge(space.take<std::uint32_t>(grid.words())),
        samples(space.take<int>(plan.cells + plan.cells_per_map * maps)),
        rows(space, kRowsPerPart, maps) {}

  std::uint8_t* map_of_draw;
  AlignedMap* terms;
  std::uint32_t* edges_before;  ///< For each row.
  NormalSystem system;
  std::uint32_t *drawn, *edge;
  int* samples;
  SparseRows rows;
};

struct WeighingPlan {
  int block = 0;  ///< Ink is compared in squares of this many cells a side.
  float cells_per_unit = 0;
  float fragile_share = 0;  ///< A cell is fragile if its owner is among this share of first points.
  float prior = 0;
  CellBox known{};  ///< What is drawn beyond a cut says nothing of the probabilities.
};

/// A Newton step on the logarithms of the probabilities and, last, of the number of points.
struct Weighing {
  std::array<float, kMaxKernelMaps + 1> step;
  std::uint32_t surplus, shortfall;  ///< Cells that are only drawn, and that are only ink.
  std::uint32_t fragile;
  std::uint32_t square_error;  ///< Of the amounts of ink in the blocks.
};

struct WeighingMemory {
  /// Its unknowns are packed seven to an octet.
  IFSFIT_SHARED WeighingMemory(Workspace& space, int maps)
      : map_of_draw(space.take<std::uint8_t>(kDrawRange)),
        shrinks(space.take<float>(maps)),
        unexplained(space.take<std::uint32_t>(1)),
        system(space, divide_up(maps + 1, int{kResidualLane})),
        rows(space, kRowsPerPart, system.blocks) {}

  std::uint8_t* map_of_draw;
  float* shrinks;
  std::uint32_t* unexplained;  ///< The shortfall of blocks with no fragile cell; it wraps.
  NormalSystem system;
  SparseRows rows;
};

/// A map to cells, and the run of points that it is applied to.
struct CopyRequest {
  FieldMap map;
  std::uint32_t first_point, points;
};

/// A bit for each of the 32 probes from `first` on that has a drawn cell in or next to it. Probes
/// are cells within the frame.
IFSFIT_SHARED std::uint32_t covered_word(const Grid& grid, const std::uint32_t* drawing,
                                         const std::int32_t* probes, int count, int first) {
  std::uint32_t covered = 0;
  for (int bit = 0; bit < kWordBits && first + bit < count; ++bit) {
    const auto left = static_cast<unsigned>(probes[first + bit] - 1);
    const std::uint32_t* words = drawing + left / kWordBits;
    const int apart = grid.words_per_row();
    std::uint32_t any = (words[-apart] | words[0] | words[apart]) >> (left % kWordBits);
    if (left % kWordBits > kWordBits - 3)
      any |= (words[1 - apart] | words[1] | words[1 + apart]) << (kWordBits - left % kWordBits);
    covered |= ((any & 0b111) != 0 ? 1U : 0U) << bit;
  }
  return covered;
}

/// A bit for each of the 32 probes from `first` on that is not drawn.
IFSFIT_SHARED std::uint32_t missed_word(const std::uint32_t* drawing, const std::int32_t* probes,
                                        int count, int first) {
  std::uint32_t missed = 0;
  for (int bit = 0; bit < kWordBits && first + bit < count; ++bit) {
    const auto cell = static_cast<unsigned>(probes[first + bit]);
    missed |= (~drawing[cell / kWordBits] >> (cell % kWordBits) & 1) << bit;
  }
  return missed;
}

}  // namespace ifsfit::detail
