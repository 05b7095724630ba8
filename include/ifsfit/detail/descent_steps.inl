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

/// Each member must itself have written the entries at its rank.
IFSFIT_TEAM void confine_code(const Descent& descent, WeightedMap* maps) {
  const DescentPlan& plan = descent.plan;
  IFSFIT_ROLLED
  for (int block = rank(); block < descent.memory.system.blocks; block += team_size()) {
    const bool is_extra = block == descent.count;
    maps[block] = {
        confined(maps[block].map, is_extra ? plan.most_shift : plan.most_stretch, plan.most_shift),
        between(maps[block].weight, is_extra ? 1 : plan.least_weight,
                is_extra ? plan.most_gain : 3)};
  }
  barrier();
  float sum = 0;
  IFSFIT_ROLLED
  for (int map = 0; rank() < descent.count && map < descent.count; ++map) sum += maps[map].weight;
  barrier();
  IFSFIT_ROLLED
  for (int map = rank(); map < descent.count; map += team_size()) maps[map].weight /= sum;
  barrier();
}

/// Leaves the code's density in the values.
IFSFIT_TEAM float cost_of(const Descent& descent, const WeightedMap* maps) {
  const DensityView& target = descent.target;
  const DescentMemory& memory = descent.memory;
  const int width = target.grid.width;
  draw_values(drawing_of(descent, maps));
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
  float cost = static_cast<float>(memory.counters[DescentMemory::kEscaped]) / kQuanta;
  for (int column = 0; column < width; ++column) cost += memory.column_costs[column];
  barrier();
  return cost;
}

IFSFIT_TEAM void mark_counted_cells(const Descent& descent) {
  const int cells = descent.target.grid.cells();
  for (int word = rank(); word < descent.memory.rows.words(); word += team_size()) {
    std::uint32_t bits = 0;
    IFSFIT_ROLLED
    for (int cell = word * kWordBits; cell < std::min((word + 1) * kWordBits, cells); ++cell)
      bits |= (descent.target.weights[cell] != 0 ? 1U : 0U) << (cell % kWordBits);
    descent.memory.counted()[word] = bits;
  }
}

/// Notes each cell's residual, and in the spare values the slope of its root by its density.
IFSFIT_TEAM void find_residuals(const Descent& descent) {
  const DensityView& target = descent.target;
  const DescentMemory& memory = descent.memory;
  IFSFIT_ROLLED
  for (int at = rank() * kRunLength; at < target.grid.cells(); at += team_size() * kRunLength) {
    const Run weight = load_run(target.weights + at);
    const Run root = run_root(load_run(memory.values + at) + run_of(target.grid.floor));
    store_run(memory.residuals + at, weight * (load_run(target.roots + at) - root));
    store_run(memory.spare_values + at, weight / (root + root));
  }
}

/// The gain changes every cell that any map reaches.
IFSFIT_TEAM void mark_rows(const Descent& descent) {
  const DescentMemory& memory = descent.memory;
  const int words = memory.rows.words();
  IFSFIT_ROLLED
  for (int item = rank(); item < descent.count * words; item += team_size())
    memory.rows.present[item] =
        memory.counted()[item % words] &
        reached_word(descent.target.grid, memory, item / words, item % words);
  barrier();
  if (!descent.plan.has_extra) return;
  for (int word = rank(); word < words; word += team_size()) {
    std::uint32_t any = 0;
    IFSFIT_ROLLED
    for (int map = 0; map < descent.count; ++map) any |= memory.rows.present[map * words + word];
    memory.rows.present[descent.count * words + word] = any;
  }
  barrier();
}

/// Turns the derivatives of density into those of its root, and adds the residuals.
IFSFIT_TEAM void finish_rows(const Descent& descent) {
  const DescentMemory& memory = descent.memory;
  const int words = memory.rows.words();
  int block = 0;
  int first = 0;
  std::uint32_t bits = 0;
  // One loop for all words, or the crews of a warp would wait for each other after each.
  for (int item = crew_rank() - crew_count(); true; bits &= bits - 1) {
    if (bits == 0) {
      while (bits == 0 && (item += crew_count()) < memory.system.blocks * words)
        bits = memory.rows.present[item];
      if (bits == 0) break;
      block = item / words;
      first = (item - block * words) * kWordBits;
    }
    const int cell = first + lowest_bit(bits);
    const float slope = memory.spare_values[cell];
    Part row = last_blur(descent.target.grid, memory.plane(block) + cell, slope);
    if (block == descent.count) row = plus(row, weight_part(slope * memory.values[cell]));
    store_part(memory.rows.at(cell, block), part_with_residual(row, memory.residuals[cell]));
  }
  barrier();
}

/// The values must be those of the present code.
IFSFIT_TEAM void build_equations(const Descent& descent) {
  const DescentMemory& memory = descent.memory;
  const NormalSystem& system = memory.system;
  clear_octets(system.matrix, system.size() * system.blocks);
  find_residuals(descent);
  draw_derivatives(drawing_of(descent, memory.maps));
  mark_rows(descent);
  finish_rows(descent);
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
  IFSFIT_ROLLED
  for (int block = 0; rank() < system.blocks && block < descent.count; ++block)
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
  IFSFIT_ROLLED
  for (int block = rank(); block < memory.system.blocks; block += team_size()) {
    const WeightedMap& now = memory.maps[block];
    const float growth = between(memory.system.change()[block * kOctet + kWeightLane], -1, 1);
    // The quotient stands in for an exponential, whose last bit would differ between processors.
    memory.trial()[block] = {
        sum_of(now.map, limited_change(memory.system, block, plan.longest_step, plan.overshoot)),
        now.weight * (2 + growth) / (2 - growth)};
  }
  confine_code(descent, memory.trial());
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

IFSFIT_TEAM void copy_code(const Descent& descent, const WeightedMap* from, WeightedMap* to) {
  IFSFIT_ROLLED
  for (int block = rank(); block < descent.memory.system.blocks; block += team_size())
    to[block] = from[block];
}

/// A damping of 0 ends the descent.
IFSFIT_TEAM float damping_after_step(const DescentPlan& plan, float damping, float cost,
                                     float drawn) {
  return drawn < cost * (1 - plan.least_progress) ? damping * kDampingAfterSuccess : 0;
}

IFSFIT_TEAM void take_up_code(const Descent& descent, const WeightedMap* code,
                              const WeightedMap* improved, bool is_new) {
  mark_counted_cells(descent);
  copy_code(descent, is_new ? code : improved, descent.memory.maps);
  barrier();
  if (is_new) confine_code(descent, descent.memory.maps);
}

IFSFIT_TEAM void hand_in(const Descent& descent, float cost, int steps, float damping,
                         WeightedMap* improved, Descended& result) {
  for (int zone = rank(); zone < kZones; zone += team_size())
    result.lacking[zone] = lacking_in(descent, zone);
  copy_code(descent, descent.memory.maps, improved);
  if (rank() == 0) {
    result.cost = cost;
    result.steps = steps;
    result.damping = damping;
  }
}

/// Unless `result` is all zeros, the descent goes on from it and from `improved`. It pauses once it
/// has taken `most_steps` in all.
IFSFIT_TEAM void descend(const DensityView& target, const DescentPlan& plan,
                         const DescentMemory& memory, const WeightedMap* code, int most_steps,
                         WeightedMap* improved, Descended& result) {
  const Descent descent{target, plan, memory, memory.system.blocks - (plan.has_extra ? 1 : 0)};
  int steps = result.steps;
  float damping = steps == 0 ? plan.damping : result.damping;
  if (steps > 0 && damping == 0) return;
  take_up_code(descent, code, improved, steps == 0);

  // Each turn draws one code: the first, a trial, or the last again after its trials have failed.
  float cost = 0;
  for (int tries = 0; true;) {
    const bool is_trial = tries > 0 && tries <= kTriesPerStep;
    const float drawn = cost_of(descent, is_trial ? memory.trial() : memory.maps);
    if (is_trial && !(drawn < cost)) {
      damping *= kDampingAfterFailure;
      if (++tries > kTriesPerStep) continue;
    } else {
      if (is_trial) copy_code(descent, memory.trial(), memory.maps);
      barrier();
      if (tries > 0) {
        ++steps;
        damping = damping_after_step(plan, damping, cost, drawn);
      }
      cost = drawn;
      if (damping == 0 || steps >= most_steps) break;
      build_equations(descent);
      tries = 1;
    }
    set_damping(descent, damping);
    solve(memory.system);
    make_trial(descent);
  }
  hand_in(descent, cost, steps, damping, improved, result);
}
