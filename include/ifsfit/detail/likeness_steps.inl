// A code's whole descent through the chaos game; see likeness.hpp. It is written once, for a team
// whose threads each hold kWide numbers in a Real or a Whole. Whatever many add to is whole
// numbers.
//
// A round plays the game, and sums the points and their colours in each cell. It then turns the
// sums into the slopes of the error, plays the same game again, and goes back along each orbit with
// those slopes. Adam moves every map by what reaches it.

using Tables = LikenessTables<kWide>;

/// Slopes add up in whole numbers of these.
inline constexpr float kQuantaPerUnit = 4096;

struct Likening {
  const LikenessTarget& target;
  const LikenessPlan& plan;
  int count;  ///< Of maps.
  Tables& tables;
  LikenessStore& store;
  CellWords* cells;   ///< The sums; and then the error's slopes by each of them.
  CellWords* slopes;  ///< How those change across and down, in the two halves of each word.
};

/// x, y, red, green and blue.
using Dab = std::array<Real, 5>;

IFSFIT_TEAM Dab load_dab(const LikenessStore::Walkers& walkers, int at) {
  return {load_reals(&walkers[0][at]), load_reals(&walkers[1][at]), load_reals(&walkers[2][at]),
          load_reals(&walkers[3][at]), load_reals(&walkers[4][at])};
}

IFSFIT_TEAM void store_dab(LikenessStore::Walkers& walkers, int at, const Dab& dab) {
  IFSFIT_UNROLLED
  for (int part = 0; part < 5; ++part) store_reals(&walkers[part][at], dab[part]);
}

/// The maps of some walkers in one step.
template <bool IsByRow>
struct StepMaps {
  Tables& tables;
  int step, row, column;

  IFSFIT_TEAM Real operator[](int trait) const {
    if constexpr (IsByRow) return every(tables.maps[map][trait]);
    return load_reals(&tables.column_maps[step / 2][trait][column]);
  }

  IFSFIT_TEAM void add(int trait, Real slope, Real factor) const {
    const Whole quanta = bits_in(mul_add(slope, factor, every(kRounder)));
    if constexpr (IsByRow) return add_to_row(tables.map_sums[map][trait].data(), quanta);
    add_to_columns(&tables.column_sums[step / 2][trait][column], quanta);
  }

  int map = IsByRow ? tables.dealt[step][row] : 0;
};

template <class Maps>
IFSFIT_TEAM Dab stepped(const Maps& m, const Dab& from) {
  const Real keep = m[kKeep];
  return {mul_add(m[kA], from[0], mul_add(m[kB], from[1], m[kE])),
          mul_add(m[kC], from[0], mul_add(m[kD], from[1], m[kF])),
          mul_add(keep, from[2] - m[kRed], m[kRed]), mul_add(keep, from[3] - m[kGreen], m[kGreen]),
          mul_add(keep, from[4] - m[kBlue], m[kBlue])};
}

/// `rounded` must hold kRounder as a term.
IFSFIT_TEAM Whole whole_in(Real rounded) { return bits_in(rounded) - every_whole(kRounderBits); }

IFSFIT_TEAM Whole cell_under(const LikenessTarget& target, const Dab& dab) {
  const auto place = [&](Real value, float origin, int cells) {
    const Real cell = mul_add(value, every(target.cells_per_unit), every(origin));
    return lesser(greater(cell, every(1)), every(static_cast<float>(cells - 2))) + every(kRounder);
  };
  return whole_in(mul_add(place(dab[1], target.origin.y, target.height) - every(kRounder),
                          every(static_cast<float>(target.width)),
                          place(dab[0], target.origin.x, target.width)));
}

/// Chooses the maps of one sweep. Each step takes them at even intervals of their chances, and the
/// steps' intervals interleave, so that each map is used as often as it should be to within one.
IFSFIT_TEAM void deal(const Likening& work, std::uint32_t sweep) {
  Tables& tables = work.tables;
  barrier();
  for (int step = rank(); step < kSweepSteps; step += team_size()) {
    const PhiloxBlock common = philox({sweep, 0, 0, 0}, work.plan.seed);
    const PhiloxBlock own = philox({sweep, 1U + step, 0, 0}, work.plan.seed);
    constexpr std::uint32_t kStride = 5;  // It shares no factor with the number of steps.
    const float offset =
        static_cast<float>((kStride * step + common[0] % kSweepSteps) % kSweepSteps) +
        static_cast<float>(common[1] >> 8) * 0x1p-24F;
    const float interval = tables.chances[work.count - 1] / (kSquareSide * kSweepSteps);
    for (int slot = 0, map = 0; slot < kSquareSide; ++slot) {
      const float wanted = (static_cast<float>(slot * kSweepSteps) + offset) * interval;
      while (map < work.count - 1 && tables.chances[map] <= wanted) ++map;
      tables.dealt[step][((slot * (own[0] | 1) + own[1]) ^ own[2]) % kSquareSide] =
          static_cast<std::uint8_t>(map);
    }
  }
  barrier();
  for (int at = rank(); at < kSweepSteps / 2 * kSquareSide; at += team_size()) {
    const int pair = at / kSquareSide;
    const Traits& map = tables.maps[tables.dealt[2 * pair + 1][at % kSquareSide]];
    IFSFIT_UNROLLED
    for (int trait = 0; trait < kStepTraits; ++trait)
      tables.column_maps[pair][trait][at % kSquareSide] = map[trait];
  }
  barrier();
}

/// Plays so many sweeps from the round's start, and leaves their sums in the cells.
IFSFIT_TEAM void draw(const Likening& work, std::uint32_t first_sweep, int sweeps) {
  const LikenessTarget target = work.target;
  barrier();
  for (int at = rank() * kWide; at < 4 * target.cells(); at += team_size() * kWide)
    store_wholes(work.cells->word.data() + at, every_whole(0));
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    deal(work, first_sweep + sweep);
    for (int at = rank() * kWide; at < kSquareWalkers; at += team_size() * kWide) {
      Dab dab = load_dab(sweep == 0 ? work.store.at_start : work.store.on_way, at);
      PointSums sums{work.cells};
      const auto take = [&](const auto& maps) {
        dab = stepped(maps, dab);
        const auto byte = [&](int part) {
          return whole_in(mul_add(dab[part], every(255), every(kRounder)));
        };
        sums.add(cell_under(target, dab), byte(2), byte(3), byte(4));
      };
      for (int step = 0; step < kSweepSteps; step += 2) {
        take(StepMaps<true>{work.tables, step, at / kSquareSide, at % kSquareSide});
        take(StepMaps<false>{work.tables, step + 1, at / kSquareSide, at % kSquareSide});
      }
      sums.flush();
      store_dab(work.store.on_way, at, dab);
    }
  }
  barrier();
}

IFSFIT_TEAM float density_per_point(const Likening& work, int sweeps) {
  return work.plan.density * work.target.inked_cells / static_cast<float>(sweeps * kSweepPoints);
}

/// Puts in the place of each cell's sums how the error grows with its density, and with the density
/// times each colour. Leaves the errors themselves at the start of `slopes`.
IFSFIT_TEAM void weigh_cells(const Likening& work, int sweeps) {
  const LikenessTarget target = work.target;
  const LikenessPlan plan = work.plan;
  const float each = density_per_point(work, sweeps);
  for (int at = rank() * kWide; at < target.cells(); at += team_size() * kWide) {
    const auto plane = [&](int number) {
      return load_reals(target.planes + number * target.cells() + at);
    };
    std::array<Whole, 4> words = load_cells(work.cells + at);
    const Real density = counted(words[0]) * every(each);
    const Real thinness = greater(every(1) - density, every(0));
    const Real share = every(1) / greater(density, every(1));
    const Real opacity = share + thinness;  // The coverage, for each unit of density.
    const Real twice_weight = every(2) * plane(kCellWeight);
    const Real gap = opacity * density - plane(kCoverage);
    const Real excess = density * every(1 / plan.density) - plane(kCoverage);
    Real error =
        every(plan.coverage_weight) * gap * gap + every(plan.evenness_weight) * excess * excess;
    Real by_density = every(2 * plan.coverage_weight) * gap * thinness +
                      every(plan.evenness_weight / plan.density) * excess;
    IFSFIT_UNROLLED
    for (int channel = 0; channel < 3; ++channel) {
      const Real paper = every(target.paper[channel]);
      const Real ink = counted(words[1 + channel]) * every(each / 255) - density * paper;
      const Real miss = opacity * ink - plane(kShownRed + channel);
      error = mul_add(miss, miss, error);
      by_density = by_density - miss * mul_add(ink * share, share, opacity * paper);
      words[1 + channel] = bits_in(twice_weight * miss * opacity);
    }
    words[0] = bits_in(mul_add(twice_weight, by_density, plane(kToll)));
    store_cells(work.cells + at, words);
    store_wholes(work.slopes->word.data() + at,
                 bits_in(mul_add(plane(kCellWeight), error, plane(kToll) * density)));
  }
  barrier();
}

/// Sobel's differences, which smooth what they do not differentiate. A slope needs few digits.
IFSFIT_TEAM void find_slopes(const Likening& work) {
  constexpr int kAcross = 4;
  const int down = kAcross * work.target.width;
  const std::uint32_t* values = work.cells->word.data();
  const int end = kAcross * work.target.cells() - down - kAcross;
  for (int first = down + kAcross + rank() * kWide; first < end; first += team_size() * kWide) {
    const int at = std::min(first, end - kWide);
    const auto across = [&](int offset) {
      return real_of(load_wholes(values + at + offset)) -
             real_of(load_wholes(values + at - offset));
    };
    const Real falling = across(down + kAcross);
    const Real rising = across(kAcross - down);
    const Real scale = every(kQuantaPerUnit / 8);
    store_wholes(work.slopes->word.data() + at,
                 upper_halves(bits_in(scale * mul_add(every(2), across(kAcross), falling + rising)),
                              bits_in(scale * mul_add(every(2), across(down), falling - rising))));
  }
  barrier();
}

/// How the error of an orbit's later points grows with this one's place and colour; and that error.
struct Blame {
  Dab by_dab;
  Real ahead;
};

template <class Maps>
IFSFIT_TEAM void step_back(const Likening& work, const LikenessTarget& target, const Maps& m,
                           const Dab& from, const Dab& to, Blame& blame) {
  const Whole cell = cell_under(target, to);
  const std::array<Whole, 4> values = look_up(work.cells, cell);
  const std::array<Whole, 4> slopes = look_up(work.slopes, cell);
  Dab& by = blame.by_dab;
  by[0] = by[0] + real_of(slopes[0]);
  by[1] = by[1] + real_of(moved_up(slopes[0]));
  blame.ahead = mul_add(blame.ahead, every(work.plan.discount), real_of(values[0]));
  const Real keep = m[kKeep];
  const Real taken = every(kQuantaPerUnit) - every(kQuantaPerUnit) * keep;
  Real by_keep = every(0);
  IFSFIT_UNROLLED
  for (int channel = 0; channel < 3; ++channel) {
    const Real color = to[2 + channel];
    by[0] = mul_add(color, real_of(slopes[1 + channel]), by[0]);
    by[1] = mul_add(color, real_of(moved_up(slopes[1 + channel])), by[1]);
    blame.ahead = mul_add(color, real_of(values[1 + channel]), blame.ahead);
    const Real by_color = by[2 + channel] + real_of(values[1 + channel]);
    m.add(kRed + channel, by_color, taken);
    by_keep = mul_add(by_color, from[2 + channel] - m[kRed + channel], by_keep);
    by[2 + channel] = keep * by_color;
  }
  m.add(kKeep, by_keep, every(kQuantaPerUnit));
  m.add(kFavour, blame.ahead, every(kQuantaPerUnit));
  m.add(kA, by[0], from[0]);
  m.add(kB, by[0], from[1]);
  m.add(kC, by[1], from[0]);
  m.add(kD, by[1], from[1]);
  m.add(kE, by[0], every(1));
  m.add(kF, by[1], every(1));
  const Real by_x = mul_add(m[kA], by[0], m[kC] * by[1]);
  by[1] = mul_add(m[kB], by[0], m[kD] * by[1]);
  by[0] = by_x;
}

/// Moves one sweep's whole numbers into the round's slopes, and clears them.
IFSFIT_TEAM void collect_sums(const Likening& work) {
  Tables& tables = work.tables;
  barrier();
  for (int at = rank(); at < kSweepSteps * kSquareSide; at += team_size()) {
    const int step = at / kSquareSide;
    const int map = tables.dealt[step][at % kSquareSide];
    add_word(&tables.uses[map], kSquareSide);
    if (step % 2 == 0) continue;
    IFSFIT_UNROLLED
    for (int trait = 0; trait < kTraits; ++trait) {
      std::uint32_t& sum = tables.column_sums[step / 2][trait][at % kSquareSide];
      add_word(tables.map_sums[map][trait].data(), sum);
      sum = 0;
    }
  }
  barrier();
  for (int at = rank(); at < work.count * kTraits; at += team_size()) {
    const int map = at / kTraits;
    // Each term came with the bits of kRounder.
    const std::uint32_t sum =
        take_sum(tables.map_sums[map][at % kTraits].data()) - tables.uses[map] * kRounderBits;
    work.store.slopes[map][at % kTraits] += static_cast<float>(static_cast<std::int32_t>(sum));
  }
  barrier();
  for (int map = rank(); map < work.count; map += team_size()) {
    work.store.round_uses[map] += static_cast<float>(tables.uses[map]);
    tables.uses[map] = 0;
  }
}

/// Plays the round's sweeps again, each forwards and then backwards. The next round starts there.
IFSFIT_TEAM void trace_back(const Likening& work, std::uint32_t first_sweep, int sweeps) {
  const LikenessTarget target = work.target;
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    if (sweeps > 1) deal(work, first_sweep + sweep);
    for (int at = rank() * kWide; at < kSquareWalkers; at += team_size() * kWide) {
      const int row = at / kSquareSide;
      const int column = at % kSquareSide;
      std::array<Dab, kSweepSteps + 1> orbit;
      orbit[0] = load_dab(work.store.at_start, at);
      IFSFIT_IN_REGISTERS
      for (int step = 0; step < kSweepSteps; step += 2) {
        orbit[step + 1] = stepped(StepMaps<true>{work.tables, step, row, column}, orbit[step]);
        orbit[step + 2] =
            stepped(StepMaps<false>{work.tables, step + 1, row, column}, orbit[step + 1]);
      }
      store_dab(work.store.at_start, at, orbit[kSweepSteps]);
      Blame blame{{every(0), every(0), every(0), every(0), every(0)}, every(0)};
      IFSFIT_IN_REGISTERS
      for (int step = kSweepSteps - 2; step >= 0; step -= 2) {
        step_back(work, target, StepMaps<false>{work.tables, step + 1, row, column},
                  orbit[step + 1], orbit[step + 2], blame);
        step_back(work, target, StepMaps<true>{work.tables, step, row, column}, orbit[step],
                  orbit[step + 1], blame);
      }
    }
    collect_sums(work);
  }
  barrier();
}

/// Turns the round's sums into the error's gradient, which it leaves in the store's slopes.
IFSFIT_TEAM void finish_gradient(const Likening& work, int sweeps) {
  LikenessStore& store = work.store;
  if (rank() == 0) {
    float sum = 0;
    for (int map = 0; map < work.count; ++map) sum += store.slopes[map][kFavour];
    work.tables.mean_error = sum / static_cast<float>(sweeps * kSweepPoints);
  }
  barrier();
  const float scale = density_per_point(work, sweeps) / kQuantaPerUnit;
  for (int map = rank(); map < work.count; map += team_size()) {
    Traits slopes = store.slopes[map];
    const Traits m = work.tables.maps[map];
    // One map's gain in probability is the loss of all.
    slopes[kFavour] -= work.tables.mean_error * store.round_uses[map];
    IFSFIT_UNROLLED
    for (int trait = 0; trait < kTraits; ++trait)
      slopes[trait] *= trait <= kF ? scale * work.target.cells_per_unit : scale;
    const float by_area = slopes[kFavour] / (m[kA] * m[kD] < m[kB] * m[kC] ? -area_of(m, work.plan)
                                                                           : area_of(m, work.plan));
    slopes[kA] += by_area * m[kD];
    slopes[kB] -= by_area * m[kC];
    slopes[kC] -= by_area * m[kB];
    slopes[kD] += by_area * m[kA];
    store.slopes[map] = slopes;
  }
}

IFSFIT_TEAM void move_maps(const Likening& work, int round) {
  const LikenessPlan& plan = work.plan;
  const auto done = static_cast<float>(round + 1);
  const float rate = plan.first_rate *
                     power(plan.last_rate / plan.first_rate,
                           static_cast<float>(round) / static_cast<float>(plan.rounds)) *
                     sqrtf(1 - power(plan.memory, done)) / (1 - power(plan.momentum, done));
  for (int map = rank(); map < work.count; map += team_size()) {
    Traits moved = work.tables.maps[map];
    IFSFIT_UNROLLED
    for (int trait = 0; trait < kTraits; ++trait) {
      const float slope = work.store.slopes[map][trait];
      float& first = work.store.first_moments[map][trait];
      float& second = work.store.second_moments[map][trait];
      first = fmaf(plan.momentum, first - slope, slope);
      second = fmaf(plan.memory, second - slope * slope, slope * slope);
      const float pace = trait <= kF ? 1 : (trait < kFavour ? plan.color_pace : plan.favour_pace);
      moved[trait] -= rate * pace * first / sqrtf(second + 1e-12F);
    }
    hold_in_bounds(moved, plan);
    work.tables.maps[map] = moved;
  }
}

/// Readies the maps' chances, and clears the round's sums.
IFSFIT_TEAM void begin_round(const Likening& work) {
  for (int map = rank(); map < work.count; map += team_size()) {
    work.tables.chances[map] = chance_of(work.tables.maps[map], work.plan);
    work.store.slopes[map] = {};
    work.store.round_uses[map] = 0;
  }
  barrier();
  for (int map = 1; rank() == 0 && map < work.count; ++map)
    work.tables.chances[map] += work.tables.chances[map - 1];
}

IFSFIT_TEAM void begin_descent(const Likening& work, const Traits* maps) {
  Tables& tables = work.tables;
  for (int map = rank(); map < work.count; map += team_size()) {
    Traits own = maps[map];
    hold_in_bounds(own, work.plan);
    tables.maps[map] = own;
    tables.map_sums[map] = {};
    tables.uses[map] = 0;
    work.store.first_moments[map] = work.store.second_moments[map] = {};
  }
  for (int at = rank(); at < kSweepSteps / 2 * kTraits; at += team_size())
    tables.column_sums[at / kTraits][at % kTraits] = {};
  const Dab origin{every(0), every(0), every(0), every(0), every(0)};
  for (int at = rank() * kWide; at < kSquareWalkers; at += team_size() * kWide)
    store_dab(work.store.at_start, at, origin);
}

/// `gradient` takes that of the last round.
IFSFIT_TEAM void liken(const Likening& work, const Traits* maps, Traits* moved, Traits* gradient,
                       LikenessResult& result) {
  const LikenessPlan& plan = work.plan;
  begin_descent(work, maps);
  // The first round only brings the walkers onto the attractor, and the last only measures.
  for (int round = -1; round <= plan.rounds; ++round) {
    const bool is_last = round == plan.rounds;
    const int sweeps = round < 0 ? 1 : (is_last ? plan.measuring_sweeps : plan.sweeps);
    const std::uint32_t first_sweep = static_cast<std::uint32_t>(round + 1) << 16;
    begin_round(work);
    draw(work, first_sweep, sweeps);
    for (int at = rank() * kWide; round < 0 && at < kSquareWalkers; at += team_size() * kWide)
      store_dab(work.store.at_start, at, load_dab(work.store.on_way, at));
    if (round < 0) continue;
    weigh_cells(work, sweeps);
    if (is_last) break;
    find_slopes(work);
    trace_back(work, first_sweep, sweeps);
    finish_gradient(work, sweeps);
    for (int map = rank(); round == plan.rounds - 1 && map < work.count; map += team_size())
      gradient[map] = work.store.slopes[map];
    move_maps(work, round);
  }
  for (int map = rank(); map < work.count; map += team_size()) moved[map] = work.tables.maps[map];
  const LikenessTarget& target = work.target;
  for (int zone = rank(); zone < kErrorZones; zone += team_size()) {
    const auto start = [](int part, int cells) { return part * cells / kErrorZonesAcross; };
    float sum = 0;
    for (int y = start(zone / kErrorZonesAcross, target.height);
         y < start(zone / kErrorZonesAcross + 1, target.height); ++y) {
      for (int x = start(zone % kErrorZonesAcross, target.width);
           x < start(zone % kErrorZonesAcross + 1, target.width); ++x)
        sum +=
            float_of(static_cast<std::int32_t>(*(work.slopes->word.data() + y * target.width + x)));
    }
    result.errors[zone] = sum;
  }
}
