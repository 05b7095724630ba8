// One code's whole Levenberg-Marquardt descent, by a team; see team.hpp. The cost is the squared
// distance between the roots of two densities, so that faint parts count, plus the mass that
// leaves the grid.

inline constexpr int kTriesPerStep = 3;
inline constexpr float kDampingAfterFailure = 6;
inline constexpr float kDampingAfterSuccess = 0.4F;
/// Of the mean over all maps, so that a light map is held too.
inline constexpr float kSharedDamping = 0.05F;
/// The price of a step that would change the sum of the probabilities.
inline constexpr float kSumStiffness = 300;
inline constexpr float kFrozen = 1e9F;

/// What the whole team knows of a descent.
struct Descent {
  const DensityView& target;
  const DescentPlan& plan;
  const DescentMemory& memory;
  int count;  ///< Maps, without the extra entry.
};

IFSFIT_TEAM Drawing drawing_of(const Descent& descent, const WeightedMap* maps) {
  const float gain = descent.plan.has_extra ? maps[descent.count].weight : 1;
  return {descent.target, descent.plan, descent.memory, maps, descent.count, kQuanta * gain};
}

/// NaN becomes `low`.
IFSFIT_TEAM float between(float value, float low, float high) {
  return value > low ? std::min(value, high) : low;
}

/// The nearest map with no singular value above `most_stretch`.
IFSFIT_TEAM FieldMap confined(const FieldMap& given, float most_stretch, float most_shift) {
  const float most_entry = 2 * most_stretch;
  FieldMap m{between(given.a, -most_entry, most_entry), between(given.b, -most_entry, most_entry),
             between(given.c, -most_entry, most_entry), between(given.d, -most_entry, most_entry),
             between(given.e, -most_shift, most_shift), between(given.f, -most_shift, most_shift)};
  const Scales scales = scales_of(m);
  if (scales.larger() <= most_stretch) return m;
  const float smaller = between(scales.turning - scales.mirroring, -most_stretch, most_stretch);
  const float turn = scales.turning > 0 ? (most_stretch + smaller) / (4 * scales.turning) : 0;
  const float mirror = scales.mirroring > 0 ? (most_stretch - smaller) / (4 * scales.mirroring) : 0;
  return {turn * (m.a + m.d) + mirror * (m.a - m.d),
          mirror * (m.c + m.b) - turn * (m.c - m.b),
          mirror * (m.c + m.b) + turn * (m.c - m.b),
          turn * (m.a + m.d) - mirror * (m.a - m.d),
          m.e,
          m.f};
}

/// For one member to call.
IFSFIT_TEAM void confine_code(const Descent& descent, WeightedMap* maps) {
  const DescentPlan& plan = descent.plan;
  float sum = 0;
  for (int map = 0; map < descent.count; ++map) {
    maps[map] = {confined(maps[map].map, plan.most_stretch, plan.most_shift),
                 between(maps[map].weight, plan.least_weight, 3)};
    sum += maps[map].weight;
  }
  for (int map = 0; map < descent.count; ++map) maps[map].weight /= sum;
  if (!plan.has_extra) return;
  WeightedMap& extra = maps[descent.count];
  extra = {confined(extra.map, plan.most_shift, plan.most_shift),
           between(extra.weight, 1, plan.most_gain)};
}

/// Leaves the code's density in the values.
IFSFIT_TEAM float cost_of(const Descent& descent, const WeightedMap* maps) {
  const DensityView& target = descent.target;
  const DescentMemory& memory = descent.memory;
  const int width = target.grid.width;
  clear(memory.escaped, 1);
  draw_measure<false>(drawing_of(descent, maps));
  for (int column = rank() * kRunLength; column < width; column += team_size() * kRunLength) {
    Run sum = run_of(0);
    for (int at = column; at < target.grid.cells(); at += width) {
      const Run residual = load_run(target.weights + at) *
                           (load_run(target.roots + at) -
                            run_root(load_run(memory.values + at) + run_of(target.grid.floor)));
      sum = run_mul_add(residual, residual, sum);
    }
    store_run(memory.column_costs + column, sum);
  }
  barrier();
  float cost = static_cast<float>(*memory.escaped) / kQuanta;
  for (int column = 0; column < width; ++column) cost += memory.column_costs[column];
  barrier();
  return cost;
}

/// Turns a cell's derivatives of density into those of its root, and adds its residual.
IFSFIT_TEAM void finish_row(const Descent& descent, int cell) {
  const DescentMemory& memory = descent.memory;
  const float value = memory.values[cell];
  const float weight = descent.target.weights[cell];
  if (value == 0 || weight == 0) return;
  const float root = sqrtf(value + descent.target.grid.floor);
  const float residual = weight * (descent.target.roots[cell] - root);
  const float slope = weight / (2 * root);
  Octet* row = &memory.rows.octets[cell * memory.system.blocks];
  if (descent.plan.has_extra) row[descent.count].lane[kWeightLane] = value;
  for (int block = 0; block < memory.system.blocks; ++block) {
    const std::uint32_t is_present = row[block].lane[kWeightLane] != 0 ? 1 : 0;
    add_bits(memory.rows.present[block * memory.rows.words + cell / kWordBits],
             is_present << (cell % kWordBits));
    store(row[block], with_residual(times(slope, load(row[block])), residual));
  }
}

/// The values must be those of the present code.
IFSFIT_TEAM void build_equations(const Descent& descent) {
  const DescentMemory& memory = descent.memory;
  const NormalSystem& system = memory.system;
  clear(system.matrix, system.size() * system.blocks);
  clear(memory.rows.present, memory.rows.words * system.blocks);
  draw_measure<true>(drawing_of(descent, memory.maps));
  for (int cell = rank(); cell < descent.target.grid.cells(); cell += team_size())
    finish_row(descent, cell);
  barrier();
  add_rows(system, memory.rows);
  // The derivatives treat the probabilities as free, which keeps the rows sparse.
  for (int own = rank(); own < descent.count; own += team_size()) {
    for (int other = own; other < descent.count; ++other)
      system.entry(system.matrix, own * kOctet + kWeightLane, other * kOctet + kWeightLane) +=
          kSumStiffness * memory.maps[own].weight * memory.maps[other].weight;
  }
  barrier();
}

IFSFIT_TEAM void set_damping(const Descent& descent, float damping) {
  const NormalSystem& system = descent.memory.system;
  float shared = descent.target.grid.floor;
  for (int block = 0; block < descent.count; ++block)
    shared += mean_curvature(system, block) * (kSharedDamping / static_cast<float>(descent.count));
  for (int block = rank(); block < system.blocks; block += team_size()) {
    float* own = &system.damping[block * kOctet];
    const float geometry =
        descent.plan.moves_maps ? damping * (mean_curvature(system, block) + shared) : kFrozen;
    for (int lane = 0; lane < kOctet; ++lane) own[lane] = geometry;
    own[kWeightLane] = damping * descent.memory.maps[block].weight;
    if (block == descent.count && descent.plan.most_gain == 1) own[kWeightLane] = kFrozen;
  }
  barrier();
}

IFSFIT_TEAM void make_trial(const Descent& descent) {
  const DescentMemory& memory = descent.memory;
  const DescentPlan& plan = descent.plan;
  for (int block = 0; block < memory.system.blocks; ++block) {
    const WeightedMap& now = memory.maps[block];
    const float growth = between(memory.system.change[block * kOctet + kWeightLane], -1, 1);
    // The quotient stands in for an exponential, whose last bit would differ between processors.
    memory.trial[block] = {
        sum_of(now.map, limited_change(memory.system, block, plan.longest_step, plan.overshoot)),
        now.weight * (2 + growth) / (2 - growth)};
  }
  confine_code(descent, memory.trial);
}

IFSFIT_TEAM WeightedPoint lacking_in(const Descent& descent, int zone) {
  const DensityView& target = descent.target;
  const DensityGrid& grid = target.grid;
  const int across = zone % kZonesPerSide;
  const int down = zone / kZonesPerSide;
  WeightedPoint sum{};
  for (int row = down * grid.height / kZonesPerSide; row < (down + 1) * grid.height / kZonesPerSide;
       ++row) {
    for (int column = across * grid.width / kZonesPerSide;
         column < (across + 1) * grid.width / kZonesPerSide; ++column) {
      const int cell = row * grid.width + column;
      const float gap =
          std::max(target.roots[cell] - sqrtf(descent.memory.values[cell] + grid.floor), 0.0F) *
          target.weights[cell];
      const float lack = gap * gap;
      sum = {{fmaf(lack, static_cast<float>(column), sum.place.x),
              fmaf(lack, static_cast<float>(row), sum.place.y)},
             sum.weight + lack};
    }
  }
  if (sum.weight == 0) return {};
  return {{(sum.place.x / sum.weight - grid.origin.x) / grid.cells_per_unit,
           (sum.place.y / sum.weight - grid.origin.y) / grid.cells_per_unit},
          sum.weight};
}

/// Tries a step with more and more damping, and returns the cost after it. A failure leaves the
/// code as it was, and the values too.
IFSFIT_TEAM float try_step(const Descent& descent, float cost, float& damping) {
  const DescentMemory& memory = descent.memory;
  build_equations(descent);
  for (int attempt = 0; attempt < kTriesPerStep; ++attempt) {
    set_damping(descent, damping);
    solve(memory.system);
    if (rank() == 0) make_trial(descent);
    barrier();
    const float lower = cost_of(descent, memory.trial);
    damping *= lower < cost ? kDampingAfterSuccess : kDampingAfterFailure;
    if (!(lower < cost)) continue;
    for (int block = rank(); block < memory.system.blocks; block += team_size())
      memory.maps[block] = memory.trial[block];
    barrier();
    return lower;
  }
  return cost_of(descent, memory.maps);
}

/// `code` and `improved` each have `entries` entries.
IFSFIT_TEAM void descend(const DensityView& target, const DescentPlan& plan, Workspace space,
                         const WeightedMap* code, int entries, WeightedMap* improved,
                         Descended& result) {
  const DescentMemory memory(space, target.grid, entries);
  const Descent descent{target, plan, memory, entries - (plan.has_extra ? 1 : 0)};
  if (rank() == 0) {
    for (int block = 0; block < entries; ++block) memory.maps[block] = code[block];
    confine_code(descent, memory.maps);
  }
  barrier();
  float cost = cost_of(descent, memory.maps);
  float damping = plan.damping;
  int steps = 0;
  for (bool gains = true; gains && steps < plan.steps; ++steps) {
    const float before = cost;
    cost = try_step(descent, cost, damping);
    gains = cost < before * (1 - plan.least_progress);
  }
  for (int zone = rank(); zone < kZones; zone += team_size())
    result.lacking[zone] = lacking_in(descent, zone);
  for (int block = rank(); block < entries; block += team_size())
    improved[block] = memory.maps[block];
  if (rank() == 0) {
    result.cost = cost;
    result.steps = steps;
  }
}
