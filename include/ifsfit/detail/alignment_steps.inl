// One Gauss-Newton step that aligns a traced attractor with the ink, by a team; see team.hpp.
//
// Both are blurred, and their difference is explained by moving the drawing's edges. How a drawn
// point moves with each coefficient follows from its address, so one drawing gives the whole step.

IFSFIT_TEAM int end_of_draws(const KernelMap* maps, int count, int map) {
  return map + 1 < count ? std::min(maps[map + 1].first_draw, int{kDrawRange}) : kDrawRange;
}

/// choose_map as a table. It is ready after a barrier.
IFSFIT_TEAM void list_choices(const KernelMap* maps, int count, std::uint8_t* map_of_draw) {
  for (int map = 0; map < count; ++map) {
    const int end = end_of_draws(maps, count, map);
    for (int draw = maps[map].first_draw + rank(); draw < end; draw += team_size())
      map_of_draw[draw] = static_cast<std::uint8_t>(map);
  }
}

/// The cells that have a drawn neighbour and are not amid drawn cells alone.
IFSFIT_TEAM std::uint32_t edge_word(const Grid& grid, const std::uint32_t* drawn, int row,
                                    int column) {
  const int columns_left = grid.width - 1 - column * kWordBits;
  if (columns_left <= 0) return 0;
  const std::uint32_t near =
      dilated_word(grid, drawn, row, column) & ~frame_word(grid, row, column);
  if (near == 0) return 0;
  std::array<std::uint32_t, 3> solid{};
  for (int side = 0; side < 3; ++side) {
    const int words = grid.words_per_row();
    const int at = row * words + column + side - 1;
    if (column + side > 0 && column + side <= words)
      solid[side] = drawn[at - words] & drawn[at] & drawn[at + words];
  }
  const std::uint32_t amid = solid[1] & (solid[1] << 1 | solid[0] >> (kWordBits - 1)) &
                             (solid[1] >> 1 | solid[2] << (kWordBits - 1));
  return near & ~amid & (columns_left < kWordBits ? (1U << columns_left) - 1 : ~0U);
}

/// Returns how many cells the edge has.
IFSFIT_TEAM std::uint32_t find_edge(const TraceView& trace, const AlignmentMemory& memory) {
  const Grid& grid = trace.grid;
  mark_nonzero(trace.owners, grid.words(), memory.drawn);
  barrier();
  for (int row = 1 + rank(); row < grid.height - 1; row += team_size()) {
    std::uint32_t cells = 0;
    for (int column = 0; column < grid.words_per_row(); ++column)
      cells += count_bits(memory.edge[row * grid.words_per_row() + column] =
                              edge_word(grid, memory.drawn, row, column));
    memory.edges_before[row + 1] = cells;
  }
  barrier();
  if (rank() == 0) {
    memory.edges_before[1] = 0;
    for (int row = 2; row < grid.height; ++row)
      memory.edges_before[row] += memory.edges_before[row - 1];
  }
  barrier();
  return memory.edges_before[grid.height - 1];
}

/// Takes `count` of the edge's `total` cells, evenly spaced.
IFSFIT_TEAM void sample_edge(const Grid& grid, const AlignmentMemory& memory, std::uint32_t count,
                             std::uint32_t total, std::uint32_t phase) {
  for (int row = 1 + rank(); row < grid.height - 1; row += team_size()) {
    const std::uint64_t start = std::uint64_t{memory.edges_before[row]} * count + phase % total;
    auto sample = static_cast<std::uint32_t>(start / total);
    auto owed = static_cast<std::uint32_t>(start % total);
    for (int word = row * grid.words_per_row(); word < (row + 1) * grid.words_per_row(); ++word) {
      for (std::uint32_t bits = memory.edge[word]; bits != 0; bits &= bits - 1) {
        owed += count;
        if (owed < total) continue;
        owed -= total;
        memory.samples[sample++] = word * kWordBits + lowest_bit(bits);
      }
    }
  }
  barrier();
}

struct EdgeCell {
  std::uint32_t owner;
  FieldPoint slope;
  float difference;
};

/// The blur is [1 2 1] both ways. The slope is Sobel's, over the drawing and the ink together,
/// which makes the step exact to second order.
IFSFIT_TEAM EdgeCell read_cell(const TraceView& trace, int cell) {
  constexpr float kWeightSum = 16;
  std::uint32_t nearby = 0;
  int difference = 0;
  int slope_x = 0;
  int slope_y = 0;
  for (int y = -1; y <= 1; ++y) {
    for (int x = -1; x <= 1; ++x) {
      const int at = cell + y * trace.grid.stride + x;
      const int drawn = trace.owners[at] != 0 ? 1 : 0;
      const int ink = trace.labels[at] != 0 ? 1 : 0;
      const int weight = (2 - x * x) * (2 - y * y);
      difference += weight * (drawn - ink);
      slope_x += x * weight * (drawn + ink);
      slope_y += y * weight * (drawn + ink);
      nearby = std::max(nearby, trace.owners[at]);
    }
  }
  return {trace.owners[cell] != 0 ? trace.owners[cell] : nearby,
          {static_cast<float>(slope_x) / kWeightSum, static_cast<float>(slope_y) / kWeightSum},
          static_cast<float>(difference) / kWeightSum};
}

/// The unknowns are each map's change, in cells, as a function of the whitened point.
IFSFIT_TEAM void fill_alignment_row(const TraceView& trace, const AlignmentPlan& plan,
                                    const AlignmentMemory& memory, const EdgeCell& cell, int row) {
  std::array<std::uint8_t, kLongestAddress> maps;
  std::array<FieldPoint, kLongestInfluence> pulls;
  AddressReader address(trace, memory.map_of_draw, cell.owner);

  // Backwards: how the blurred drawing here answers to a shift made at each step of the address.
  int length = 0;
  std::uint64_t touched = 0;
  FieldPoint pull = cell.slope;
  const float faintest =
      plan.faintest_influence * plan.faintest_influence * (pull.x * pull.x + pull.y * pull.y);
  for (; fmaf(pull.x, pull.x, pull.y * pull.y) > faintest && length < kLongestInfluence; ++length) {
    const int map = address.next();
    const KernelMap& m = trace.maps[map];
    maps[length] = static_cast<std::uint8_t>(map);
    pulls[length] = pull;
    touched |= std::uint64_t{1} << map;
    pull = {fmaf(m.a, pull.x, m.c * pull.y), fmaf(m.b, pull.x, m.d * pull.y)};
  }
  const int depth = length;
  for (float vagueness = 1; vagueness > plan.vaguest_point && length < kLongestAddress; ++length) {
    maps[length] = static_cast<std::uint8_t>(address.next());
    vagueness *= memory.terms[maps[length]].shrink;
  }

  for (; touched != 0; touched &= touched - 1) {
    const int map = lowest_bit(touched);
    store(memory.rows.at(row, map), with_residual(no_eight(), cell.difference));
    mark_present(memory.rows, row, map);
  }

  // Forwards: the whitened point that each of those maps acted on.
  FieldPoint white{};
  for (int step = length - 1; step >= depth; --step)
    white = image_of(memory.terms[maps[step]].whitened, white);
  Eight sum = no_eight();
  for (int step = depth - 1; step >= 0; --step) {
    const int map = maps[step];
    Octet& own = memory.rows.at(row, map);
    if (!kSparesAccesses || step == depth - 1 || maps[step + 1] != map) sum = load(own);
    sum = plus(sum, outer(pulls[step].x, pulls[step].y, white.x, white.y));
    if (!kSparesAccesses || step == 0 || maps[step - 1] != map) store(own, sum);
    white = image_of(memory.terms[map].whitened, white);
  }
}

IFSFIT_TEAM void move_map(const AlignmentPlan& plan, const FieldMap& change, KernelMap& map) {
  const FieldMap m = sum_of(affine_of(map), composed(change, plan.whiten));
  const FieldPoint landed = image_of(m, plan.origin);
  const FieldPoint reach{landed.x - plan.origin.x, landed.y - plan.origin.y};
  if (!(radius_of(m) < plan.most_radius && scales_of(m).larger() < plan.most_stretch &&
        reach.x * reach.x + reach.y * reach.y < plan.most_reach * plan.most_reach))
    return;
  const FieldPoint fixed = fixed_point_of(m);
  map = {m.a, m.b, m.c, m.d, m.e, m.f, fixed.x, fixed.y, map.first_draw};
}

/// Changes the trace's maps in place.
IFSFIT_TEAM void align_once(const TraceView& trace, const AlignmentPlan& plan, int step,
                            const AlignmentMemory& memory) {
  constexpr std::uint32_t kPhaseStride = 0x9E3779B9;
  const NormalSystem& system = memory.system;
  list_choices(trace.maps, trace.count, memory.map_of_draw);
  for (int map = rank(); map < trace.count; map += team_size()) {
    const FieldMap m = affine_of(trace.maps[map]);
    const float stretch = scales_of(m).larger();
    memory.terms[map] = {composed(plan.whiten, composed(m, plan.frame)),
                         stretch < 1 ? stretch : radius_of(m)};
  }
  clear_octets(system.matrix, system.size() * system.blocks);
  const std::uint32_t total = find_edge(trace, memory);
  if (total == 0) return;
  const int count =
      std::min(static_cast<int>(total), plan.cells + plan.cells_per_map * trace.count);
  sample_edge(trace.grid, memory, count, total, plan.phase + step * kPhaseStride);

  for (int first = 0; first < count; first += kRowsPerPart) {
    clear(memory.rows.present, memory.rows.words() * trace.count);
    barrier();
    for (int row = rank(); row < kRowsPerPart && first + row < count; row += team_size()) {
      const int at = memory.samples[first + row];
      if (!plan.known.holds(at % trace.grid.stride, at / trace.grid.stride, 2)) continue;
      const EdgeCell cell = read_cell(trace, at);
      if (cell.slope.x != 0 || cell.slope.y != 0)
        fill_alignment_row(trace, plan, memory, cell, row);
    }
    barrier();
    add_rows(system, memory.rows);
  }

  for (int row = rank(); row < system.size(); row += team_size())
    system.damping[row] = plan.damping * mean_curvature(system, row / kOctet) + plan.prior;
  barrier();
  solve(system);
  for (int map = rank(); map < trace.count; map += team_size())
    move_map(plan, limited_change(system, map, plan.longest_step, plan.overshoot), trace.maps[map]);
}
