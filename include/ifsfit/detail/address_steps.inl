// Draws an attractor as the leaves of the tree of addresses; see team.hpp.
//
// The tree is walked depth first, but by whole runs of nodes: the team makes all children of one
// run side by side, and then draws those that are leaves. They have one depth, so members keep in
// step. Their order varies, and does not matter.

/// The mean is the fixed point of the maps' weighted sum.
IFSFIT_TEAM FieldPoint mean_of(const Drawing& drawing) {
  FieldMap sum{};
  for (int map = 0; map < drawing.count; ++map) {
    const auto& [m, p] = drawing.maps[map];
    sum = sum_of(sum, {p * m.a, p * m.b, p * m.c, p * m.d, p * m.e, p * m.f});
  }
  return fixed_point_of(sum);
}

IFSFIT_TEAM bool is_leaf(const DescentPlan& plan, const AddressNode& node, int depth) {
  if (depth == kDeepestLeaf) return true;
  const FieldMap& m = node.map;
  return node.mass < plan.least_mass ||
         m.a * m.a + m.b * m.b + m.c * m.c + m.d * m.d < plan.least_size;
}

/// A level holds its branches from its start, and its leaves from its end.
IFSFIT_TEAM AddressNode* level_of(const Drawing& drawing, int depth) {
  return drawing.memory.nodes + depth * kNodesPerLevel;
}

/// For each map, over its places in one address. All are 0 between leaves.
struct AddressSums {
  std::array<Response, kMaxKernelMaps> responses;
  std::array<std::uint8_t, kMaxKernelMaps> uses;
};

/// A leaf's derivative by a map is a sum over that map's places in the address: the maps outside
/// that place, times the point that it acts on.
IFSFIT_TEAM void add_leaf_derivatives(const Drawing& drawing, AddressNode node, int depth,
                                      FieldPoint point, const Spread& spread, float quanta,
                                      AddressSums& sums) {
  std::uint64_t held = 0;
  IFSFIT_ROLLED
  for (; depth > 0; --depth) {
    const int map = node.last;
    node = level_of(drawing, depth - 1)[node.parent];
    const Response own = response_to(node.map, point);
    Response& sum = sums.responses[map];
    sum = {plus(sum.x, own.x), plus(sum.y, own.y)};
    ++sums.uses[map];
    held |= std::uint64_t{1} << map;
    point = image_of(drawing.maps[map].map, point);
  }
  for (; held != 0; held &= held - 1) {
    const int map = lowest_bit(held);
    add_derivatives(drawing, spread, quanta, map, sums.responses[map], sums.uses[map]);
    sums.responses[map] = {no_part(), no_part()};
    sums.uses[map] = 0;
  }
}

/// Each leaf holds one point: its copy of the mean.
template <bool Derivatives>
IFSFIT_TEAM void draw_leaves(const Drawing& drawing, int depth, int leaves, FieldPoint mean,
                             AddressSums& sums) {
  IFSFIT_ROLLED
  for (int number = worker<Derivatives>(); number < leaves; number += workers<Derivatives>()) {
    const AddressNode leaf = level_of(drawing, depth)[kNodesPerLevel - 1 - number];
    const float quanta = drawing.quanta * leaf.mass;
    const Spread spread = spread_of<Derivatives>(drawing, image_of(leaf.map, mean), quanta);
    if (spread.cell < 0) continue;
    if constexpr (Derivatives) {
      add_leaf_derivatives(drawing, leaf, depth, mean, spread, quanta, sums);
    } else {
      add_value(drawing, spread, quanta);
    }
  }
}

/// How many nodes of each kind have ever been made.
struct NodeCounts {
  std::uint32_t branches, leaves;
};

IFSFIT_TEAM void make_children(const Drawing& drawing, int depth, int first, int parents,
                               NodeCounts before) {
  IFSFIT_ROLLED
  for (int item = rank(); item < parents * drawing.count; item += team_size()) {
    const int map = item / parents;
    const int place = first + item - map * parents;
    const AddressNode parent = level_of(drawing, depth)[place];
    const AddressNode child{composed(parent.map, drawing.maps[map].map),
                            parent.mass * drawing.maps[map].weight,
                            static_cast<std::int16_t>(place), static_cast<std::int16_t>(map)};
    const bool ends = is_leaf(drawing.plan, child, depth + 1);
    const std::uint32_t number = take_number(
        drawing.memory.counters[ends ? DescentMemory::kLeaves : DescentMemory::kBranches]);
    level_of(
        drawing,
        depth +
            1)[ends ? kNodesPerLevel - 1 - (number - before.leaves) : number - before.branches] =
        child;
  }
}

/// The counters of nodes must be 0.
template <bool Derivatives>
IFSFIT_TEAM void draw_tree(const Drawing& drawing) {
  const FieldPoint mean = mean_of(drawing);
  AddressSums sums;
  for (int map = 0; Derivatives && map < drawing.count; ++map) {
    sums.responses[map] = {no_part(), no_part()};
    sums.uses[map] = 0;
  }
  if (rank() == 0) *level_of(drawing, 0) = {{1, 0, 0, 1, 0, 0}, 1, 0, 0};
  barrier();
  std::array<std::int16_t, kDeepestLeaf + 1> waiting;  // The branches of each level.
  waiting[0] = 1;
  NodeCounts before{};
  for (int depth = 0; depth >= 0;) {
    const int parents = std::min<int>(waiting[depth], kNodesPerLevel / drawing.count);
    if (parents == 0) {
      --depth;
      continue;
    }
    waiting[depth] = static_cast<std::int16_t>(waiting[depth] - parents);
    make_children(drawing, depth, waiting[depth], parents, before);
    barrier();
    const NodeCounts now{drawing.memory.counters[DescentMemory::kBranches],
                         drawing.memory.counters[DescentMemory::kLeaves]};
    waiting[++depth] = static_cast<std::int16_t>(now.branches - before.branches);
    draw_leaves<Derivatives>(drawing, depth, static_cast<int>(now.leaves - before.leaves), mean,
                             sums);
    before = now;
    barrier();
  }
}
