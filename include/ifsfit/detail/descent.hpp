// The data of a descent: a code's maps and probabilities are fitted to a density by damped least
// squares. measure_steps.inl draws the model, and descent_steps.inl improves it.
#pragma once

#include "ifsfit/detail/affine.hpp"
#include "ifsfit/detail/chaos_game.hpp"
#include "ifsfit/detail/team.hpp"

namespace ifsfit::detail {

/// A code's mass is this many quanta.
inline constexpr float kQuanta = 1 << 25;
/// No derivative adds more to a cell at once, which keeps it within an int.
inline constexpr float kMostQuanta = 1 << 28;
inline constexpr int kDeepestLeaf = 40;
/// The tree of addresses is expanded by so many nodes at a time.
inline constexpr int kNodesPerLevel = 512;
/// Where ink is lacking is told for this many zones each way.
inline constexpr int kZonesPerSide = 4;
inline constexpr int kZones = kZonesPerSide * kZonesPerSide;

struct WeightedMap {
  FieldMap map;
  float weight;
};

struct WeightedPoint {
  FieldPoint place;
  float weight;
};

/// The target on a grid whose cell (i, j) has its centre at (i, j). Its first and last rows, and
/// its last `blur_passes` columns, only pad it.
struct DensityGrid {
  int width = 0, height = 0;  ///< The width is a multiple of 8.
  float cells_per_unit = 0;
  FieldPoint origin{};
  /// Mass beyond the grid is held against a code, but only if it lies between these corners.
  FieldPoint known_low{}, known_high{};
  int blur_passes = 1;
  float blur_side = 0;  ///< Each pass is [side, 1 - 2 side, side], across and down.
  float floor = 0;      ///< Added to both densities before their roots are taken.

  IFSFIT_SHARED int cells() const { return width * height; }
};

struct DensityView {
  DensityGrid grid;
  const float* roots;    ///< Of the target's density and the floor.
  const float* weights;  ///< 0 where the picture tells nothing.
  const WeightedPoint* sources;
  int source_count;
};

enum class ModelKind : std::int32_t {
  kCollage,    ///< The sources under each map.
  kAttractor,  ///< The measure's mean under each address, cut where it is small or light.
};

struct DescentPlan {
  ModelKind kind = ModelKind::kCollage;
  int steps = 0;
  /// The last entry of each code is no map of it. Its weight is the gain by which a cut picture's
  /// whole attractor outweighs the part that it shows.
  bool has_extra = false;
  bool moves_maps = true;  ///< Otherwise only the weights change.
  float least_mass = 0;    ///< An attractor's leaf is lighter than this,
  float least_size = 0;    ///< or its linear part has a smaller sum of squares.
  float most_stretch = 0;  ///< Of a map's singular values.
  float most_shift = 0;
  float least_weight = 0;
  float most_gain = 1;
  float damping = 0;  ///< The first.
  float overshoot = 0;
  float longest_step = 0;
  float least_progress = 0;  ///< A step that lowers the cost by a smaller share is the last.
};

struct Descended {
  float cost;
  std::int32_t steps;
  float damping;                              ///< For the next step, or 0 if no more would gain.
  std::array<WeightedPoint, kZones> lacking;  ///< The part of the cost that is ink not drawn.
};

/// A composition of maps, in the tree of addresses.
struct alignas(16) AddressNode {
  FieldMap map;
  float mass;
  std::int16_t parent;  ///< Its place in the level above.
  std::int16_t last;    ///< The innermost of its maps.
};

struct DescentMemory {
  enum Counter { kEscaped, kBranches, kLeaves, kCounters };

  /// The small and busy arrays come first, to be in the quick memory.
  IFSFIT_SHARED DescentMemory(Workspace& space, const DensityGrid& grid, ModelKind kind,
                              int entries)
      : maps(space.take<WeightedMap>(2 * entries)),
        counters(space.take<std::uint32_t>(kCounters)),
        marks(space.take<std::uint32_t>((entries + 1) * divide_up(grid.cells(), 32))),
        column_costs(space.take<float>(grid.width)),
        values(space.take<float>(grid.cells())),
        system(space, entries),
        rows(space, grid.cells(), entries),
        spare_values(space.take<float>(grid.cells())),
        residuals(space.take<float>(grid.cells())),
        quanta(space.take<Octet>(static_cast<std::size_t>(grid.cells()) * entries + 1)),
        nodes(space.take<AddressNode>(
            kind == ModelKind::kCollage ? 0 : (kDeepestLeaf + 1) * kNodesPerLevel)) {}

  IFSFIT_SHARED WeightedMap* trial() const { return maps + system.blocks; }
  /// A bit for each cell that has a weight.
  IFSFIT_SHARED std::uint32_t* counted() const { return marks; }
  /// A bit for each cell that is the first of four to which this map's derivatives have been added.
  IFSFIT_SHARED std::uint32_t* touched(int block) const {
    return marks + (block + 1) * rows.words();
  }
  /// One map's derivatives before their last blur, which may read the octet before the first.
  IFSFIT_SHARED Octet* plane(int block) const { return quanta + 1 + block * rows.count; }

  WeightedMap* maps;
  std::uint32_t *counters, *marks;
  float *column_costs, *values;
  NormalSystem system;
  SparseRows rows;  ///< One for each cell.
  float *spare_values, *residuals;
  Octet* quanta;
  AddressNode* nodes;
};

}  // namespace ifsfit::detail
