// The probabilities from where dots are dense and where they thin out, by a team; see team.hpp.
//
// A cell is "fragile" if its owner is among the first points drawn: with fewer points it would be
// empty. So the fragile cells show where, and how fast, ink grows with the density, and their
// addresses show which maps' probabilities that density depends on. That gives a Newton step.

IFSFIT_TEAM int place_of_unknown(int unknown) {
  return unknown / kResidualLane * kOctet + unknown % kResidualLane;
}

IFSFIT_TEAM float& response_in(const SparseRows& rows, int row, int unknown) {
  return rows.at(row, unknown / kResidualLane).lane[unknown % kResidualLane];
}

struct BlockTally {
  int surplus, shortfall, fragile, address_length;
};

/// Counts in its row how often each map occurs in the addresses of the block's fragile cells.
IFSFIT_TEAM BlockTally tally_block(const TraceView& trace, const WeighingPlan& plan,
                                   const WeighingMemory& memory, int block, int own_row) {
  const Grid& grid = trace.grid;
  const int across = divide_up(grid.width, plan.block);
  const int left = block % across * plan.block;
  const int top = block / across * plan.block;
  const auto last_fragile =
      static_cast<std::uint32_t>(plan.fragile_share * static_cast<float>(trace.walk.points()));
  BlockTally tally{};
  for (int row = std::max(top, 1); row < std::min(top + plan.block, grid.height - 1); ++row) {
    for (int column = std::max(left, 1); column < std::min(left + plan.block, grid.width - 1);
         ++column) {
      if (!plan.known.holds(column, row, 0)) continue;
      const std::uint32_t owner = trace.owners[row * grid.stride + column];
      const int lack =
          (trace.labels[row * grid.stride + column] != 0 ? 1 : 0) - (owner != 0 ? 1 : 0);
      tally.shortfall += std::max(lack, 0);
      tally.surplus += std::max(-lack, 0);
      if (owner - 1 >= last_fragile) continue;
      ++tally.fragile;
      AddressReader address(trace, memory.map_of_draw, owner);
      float size = plan.cells_per_unit;
      for (int length = 0; size > 1 && length < kLongestAddress; ++length, ++tally.address_length) {
        const int map = address.next();
        size *= memory.shrinks[map];
        ++response_in(memory.rows, own_row, map);
      }
    }
  }
  return tally;
}

IFSFIT_TEAM void fill_weighing_row(const TraceView& trace, const WeighingPlan& plan,
                                   const WeighingMemory& memory, int block, int row,
                                   Weighing& result) {
  const int blocks = memory.system.blocks;
  for (int part = 0; part < blocks; ++part) memory.rows.at(row, part) = {};
  const BlockTally tally = tally_block(trace, plan, memory, block, row);
  const int lack = tally.shortfall - tally.surplus;
  add_count(result.surplus, tally.surplus);
  add_count(result.shortfall, tally.shortfall);
  add_count(result.fragile, tally.fragile);
  add_count(result.square_error, lack * lack);
  if (tally.fragile == 0) return add_count(*memory.unexplained, lack);

  for (int map = 0; map < trace.count; ++map) {
    const int draws = end_of_draws(trace.maps, trace.count, map) - trace.maps[map].first_draw;
    response_in(memory.rows, row, map) -=
        static_cast<float>(tally.address_length * draws) / kDrawRange;
  }
  const auto fragile = static_cast<float>(tally.fragile);
  response_in(memory.rows, row, trace.count) = fragile;
  const float scale = 1 / sqrtf(fragile * plan.fragile_share);
  for (int part = 0; part < blocks; ++part) {
    Octet& own = memory.rows.at(row, part);
    store(own, with_residual(times(scale, load(own)),
                             static_cast<float>(lack) * plan.fragile_share * scale));
    mark_present(memory.rows, row, part);
  }
}

/// `result` must start as zeros.
IFSFIT_TEAM void weigh(const TraceView& trace, const WeighingPlan& plan,
                       const WeighingMemory& memory, Weighing& result) {
  const NormalSystem& system = memory.system;
  list_choices(trace.maps, trace.count, memory.map_of_draw);
  for (int map = rank(); map < trace.count; map += team_size()) {
    const KernelMap& m = trace.maps[map];
    memory.shrinks[map] = sqrtf(fabsf(m.a * m.d - m.b * m.c));
  }
  clear_octets(system.matrix, system.size() * system.blocks);
  clear(memory.unexplained, 1);
  const int count =
      divide_up(trace.grid.width, plan.block) * divide_up(trace.grid.height, plan.block);
  for (int first = 0; first < count; first += kRowsPerPart) {
    clear(memory.rows.present, memory.rows.words() * system.blocks);
    barrier();
    for (int row = rank(); row < kRowsPerPart && first + row < count; row += team_size())
      fill_weighing_row(trace, plan, memory, first + row, row, result);
    barrier();
    add_rows(system, memory.rows);
  }
  if (rank() == 0) {
    const int points = place_of_unknown(trace.count);
    system.entry(system.matrix, points, points / kOctet * kOctet + kResidualLane) +=
        static_cast<float>(static_cast<std::int32_t>(*memory.unexplained));
  }
  for (int row = rank(); row < system.size(); row += team_size()) system.damping[row] = plan.prior;
  barrier();
  solve(system);
  for (int unknown = rank(); unknown <= trace.count; unknown += team_size())
    result.step[unknown] = system.change()[place_of_unknown(unknown)];
}
