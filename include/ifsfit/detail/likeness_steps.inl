// The passes of a descent through the chaos game; see likeness.hpp. They are written once, for
// threads that each hold kWide lanes of a row in a Real or a Whole. Whatever many add to is whole
// numbers, so the order of the rows does not matter.
//
// A round sums the points and their colours in each cell, and turns the sums into the slopes of the
// error. It then draws the same points again, to gather those slopes for each map, and Adam moves
// the map by them.

inline constexpr float kQuantaPerSlope = 4096;
inline constexpr float kQuantaPerDensity = 1024;
inline constexpr float kDensestPoint = 8;
inline constexpr std::uint32_t kGoldenFraction = 0x9E3779B9;

/// x, y, red, green and blue.
using Dab = std::array<Real, Likening::kPointParts>;

/// `rounded` must hold kRounder as a term.
IFSFIT_TEAM Whole whole_in(Real rounded) { return bits_in(rounded) - every_whole(kRounderBits); }

IFSFIT_TEAM Whole quanta_of(Real value, float factor) {
  return whole_in(mul_add(value, every(factor), every(kRounder)));
}

/// A map, from the plane to the target's cells.
struct Copier {
  IFSFIT_TEAM Copier(const LikenessTarget& target, const Traits& m)
      : place(composed({target.cells_per_unit.x, 0, 0, target.cells_per_unit.y, target.origin.x,
                        target.origin.y},
                       placing_of(m))),
        keep(m[kKeep]),
        added{(1 - keep) * m[kRed], (1 - keep) * m[kGreen], (1 - keep) * m[kBlue]},
        width(static_cast<float>(target.width)),
        height(static_cast<float>(target.height)) {}

  IFSFIT_TEAM Whole cell(const Dab& from) const {
    const auto rounded = [&](float by_x, float by_y, float shift, float cells) {
      const Real at = mul_add(every(by_x), from[0], mul_add(every(by_y), from[1], every(shift)));
      return lesser(greater(at, every(1)), every(cells - 2)) + every(kRounder);
    };
    return whole_in(mul_add(rounded(place.c, place.d, place.f, height) - every(kRounder),
                            every(width), rounded(place.a, place.b, place.e, width)));
  }

  IFSFIT_TEAM Real color(const Dab& from, int channel) const {
    return mul_add(every(keep), from[2 + channel], every(added[channel]));
  }

  FieldMap place;
  float keep;
  std::array<float, 3> added;
  float width, height;
};

/// The last of the first `count` numbers for which `is_reached` holds, as it must for 0.
template <class Test>
IFSFIT_TEAM int last_reached(int count, const Test& is_reached) {
  int low = 0;
  for (int left = count; left > 1; left -= left / 2)
    low += is_reached(low + left / 2) ? left / 2 : 0;
  return low;
}

IFSFIT_TEAM std::uint32_t round_draw(const Likening& work) {
  return (work.plan.seed + work.round) * kGoldenFraction;
}

IFSFIT_TEAM float whole_density(const Likening& work) {
  return work.plan.density * work.target.inked_cells;
}

/// Sums the chances, for a whole team. `totals` has a place for each of its threads.
IFSFIT_TEAM void deal(const Likening& work, std::uint64_t* totals) {
  const auto quanta = [&](int map) {
    return 1 + static_cast<std::uint64_t>(chance_of(work.maps[map]) * 0x1p32F);
  };
  const int first = rank() * work.count / team_size();
  const int end = (rank() + 1) * work.count / team_size();
  std::uint64_t own = 0;
  for (int map = first; map < end; ++map) own += quanta(map);
  totals[rank()] = own;
  barrier();
  std::uint64_t before = 0;
  std::uint64_t all = 0;
  for (int other = 0; other < team_size(); ++other) {
    if (other == rank()) before = all;
    all += totals[other];
  }
  for (int map = first; map < end; ++map) {
    before += quanta(map);
    work.shares()[map + 1] = static_cast<float>(before) / static_cast<float>(all);
  }
  for (int film = rank(); film < work.films; film += team_size())
    work.sums(film, work.count)[kFavour] = 0;
}

/// Points of the pool that are a golden step apart stand for neighbouring shares of the whole
/// probability. What is left of a share within its map's chooses the source. So any run of the pool
/// is spread far more evenly over the attractor than random points are, if maps that are near in
/// the code are near in the picture.
IFSFIT_TEAM void renew(const Likening& work, int first) {
  const auto size = static_cast<std::uint32_t>(work.plan.pool);
  const auto stride = static_cast<std::uint32_t>(std::uint64_t{kGoldenFraction} * size >> 32) | 1;
  const float shift = static_cast<float>(round_draw(work) >> 24) / 256;
  const auto share_of = [&](int rank) {
    return (static_cast<float>(rank) + shift) / static_cast<float>(size);
  };
  const float* shares = work.shares();
  const float* last_pool = work.pool(1);
  float* pool = work.pool(0);
  int map = last_reached(work.count, [&](int own) { return shares[own] <= share_of(first); });
  for (int rank = first; rank < first + kWide; ++rank) {
    const float share = share_of(rank);
    while (shares[map + 1] <= share) ++map;
    const auto rest = static_cast<std::uint32_t>(static_cast<int>(
        (share - shares[map]) / (shares[map + 1] - shares[map]) * static_cast<float>(size)));
    const Traits& m = work.maps[map];
    const float* from = last_pool + (rest * stride & (size - 1));
    float* to = pool + (rank * stride & (size - 1));
    const FieldPoint place = image_of(placing_of(m), {from[0], from[size]});
    to[0] = place.x;
    to[size] = place.y;
    IFSFIT_UNROLLED
    for (int channel = 0; channel < 3; ++channel)
      to[(2 + channel) * size] =
          fmaf(m[kKeep], from[(2 + channel) * size] - m[kRed + channel], m[kRed + channel]);
  }
}

/// The steps of one map within a stroke.
struct Run {
  int map, first_point, steps;
  float density;  ///< That each point adds to its cell.

  IFSFIT_TEAM Dab source(const float* pool, int size, int step, int lane) const {
    const float* at = pool + ((first_point + step * kRowLanes + lane) & (size - 1));
    return {load_reals(at), load_reals(at + size), load_reals(at + 2 * size),
            load_reals(at + 3 * size), load_reals(at + 4 * size)};
  }
};

template <class Take>
IFSFIT_TEAM void for_each_run(const Likening& work, int stroke, const Take& take) {
  const float* shares = work.shares();
  const auto all = static_cast<float>(work.steps());
  const auto steps_before = [&](int map) { return map + static_cast<int>(shares[map] * all); };
  int step = stroke * kStrokeSteps;
  const int end = std::min(step + kStrokeSteps, work.steps() + work.count);
  for (int map = last_reached(work.count, [&](int own) { return steps_before(own) <= step; });
       step < end; ++map) {
    const int next = steps_before(map + 1);
    const int start = step + static_cast<int>(round_draw(work) >> 16);
    take(Run{map, start * kRowLanes, std::min(next, end) - step,
             whole_density(work) * (shares[map + 1] - shares[map]) /
                 static_cast<float>(kRowLanes * (next - steps_before(map)))});
    step = next;
  }
}

IFSFIT_TEAM void draw(const Likening& work, int film, int stroke) {
  const float* pool = work.pool(0);
  FilmCell* cells = work.film(film);
  for_each_run(work, stroke, [&](const Run& run) {
    const Copier copier(work.target, work.maps[run.map]);
    const float weight = std::min(run.density, +kDensestPoint) * kQuantaPerDensity;
    for_lanes([&](int lane) {
      // Each lane rounds at another fraction, so that a map's even colour is right on the whole.
      const Real dither =
          mul_add(lane_numbers(lane), every(1.0F / kRowLanes), every(0.5F / kRowLanes - 0.5F));
      const auto rounded = [&](Real share) {
        return whole_in(mul_add(share, every(weight), dither) + every(kRounder));
      };
      const Whole density = moved_up(rounded(every(1)));
      PointSums sums{cells};
      for (int step = 0; step < run.steps; ++step) {
        const Dab from = run.source(pool, work.plan.pool, step, lane);
        const auto part = [&](int channel) { return rounded(copier.color(from, channel)); };
        sums.add(copier.cell(from), part(0) + moved_up(part(1)), part(2) + density);
      }
      sums.flush();
    });
  });
}

/// Finds each cell's error and its values, and clears the films.
IFSFIT_TEAM void weigh(const Likening& work, int at) {
  const LikenessTarget& target = work.target;
  const LikenessPlan& plan = work.plan;
  const auto plane = [&](int number) {
    return load_reals(target.planes + number * target.cells() + at);
  };
  const std::array<Whole, 2> words = take_cells(work.film(0) + at, work.films, target.cells());
  const auto sum = [&](int part) {
    const Whole word = part < 2 ? words[0] : words[1];
    return counted(moved_down(part % 2 == 0 ? moved_up(word) : word)) *
           every(1 / kQuantaPerDensity);
  };
  const Real density = sum(3);
  const Real thinness = greater(every(1) - density, every(0));
  const Real share = every(1) / greater(density, every(1));
  const Real opacity = share + thinness;  // The coverage, for each unit of density.
  const Real twice_weight = every(2) * plane(kCellWeight);
  const Real gap = opacity * density - plane(kCoverage);
  const Real excess = density * every(1 / plan.density) - plane(kCoverage);
  Real error = every(plan.coverage_weight) * gap * gap;
  Real by_density = every(2 * plan.coverage_weight) * gap * thinness +
                    every(plan.evenness_weight / plan.density) * excess;
  std::array<Whole, 4> values;
  IFSFIT_UNROLLED
  for (int channel = 0; channel < 3; ++channel) {
    const Real paper = every(target.paper[channel]);
    const Real ink = sum(channel) - density * paper;
    const Real miss = opacity * ink - plane(kShownRed + channel);
    error = mul_add(miss, miss, error);
    by_density = by_density - miss * mul_add(ink * share, share, opacity * paper);
    values[1 + channel] = bits_in(twice_weight * miss * opacity);
  }
  values[0] = bits_in(mul_add(twice_weight, by_density, plane(kToll)));
  store_cells(work.values() + at, values);
  if (work.round != plan.rounds) return;
  error = mul_add(every(plan.evenness_weight) * excess, excess, error);
  store_reals(work.errors + at, mul_add(plane(kCellWeight), error, plane(kToll) * density));
}

/// Sobel's differences, which smooth what they do not differentiate. A slope needs few digits.
/// `first` counts words.
IFSFIT_TEAM void find_slopes(const Likening& work, int first) {
  constexpr int kAcross = 4;
  const int down = kAcross * work.target.width;
  // The outermost cells' slopes are never used. Two of them read the padding beside the values.
  if (first < down || first >= kAcross * work.target.cells() - down) return;
  const std::uint32_t* values = work.values()->word.data() + first;
  const auto across = [&](int offset) {
    return real_of(load_wholes(values + offset)) - real_of(load_wholes(values - offset));
  };
  const Real falling = across(down + kAcross);
  const Real rising = across(kAcross - down);
  const Real eighth = every(0.125F);
  store_wholes(work.slopes()->word.data() + first,
               upper_halves(bits_in(eighth * mul_add(every(2), across(kAcross), falling + rising)),
                            bits_in(eighth * mul_add(every(2), across(down), falling - rising))));
}

/// A map's sums. Those of kRed to kKeep are by a copy's colour, and by that times its source's.
using Sums = std::array<Real, kTraits>;

/// Adds how the error grows with the cell, the colour and the weight of a copied point.
IFSFIT_TEAM void add_point(Sums& sums, const CellWords* all_values, const CellWords* all_slopes,
                           const Copier& copier, const Dab& from) {
  const Whole cell = copier.cell(from);
  const std::array<Real, 3> color{copier.color(from, 0), copier.color(from, 1),
                                  copier.color(from, 2)};
  const std::array<Whole, 4> slopes = look_up(all_slopes, cell);
  Real by_x = real_of(slopes[0]);
  Real by_y = real_of(moved_up(slopes[0]));
  IFSFIT_UNROLLED
  for (int channel = 0; channel < 3; ++channel) {
    by_x = mul_add(color[channel], real_of(slopes[1 + channel]), by_x);
    by_y = mul_add(color[channel], real_of(moved_up(slopes[1 + channel])), by_y);
  }
  sums[kA] = mul_add(by_x, from[0], sums[kA]);
  sums[kB] = mul_add(by_x, from[1], sums[kB]);
  sums[kC] = mul_add(by_y, from[0], sums[kC]);
  sums[kD] = mul_add(by_y, from[1], sums[kD]);
  sums[kE] = sums[kE] + by_x;
  sums[kF] = sums[kF] + by_y;
  const std::array<Whole, 4> values = look_up(all_values, cell);
  Real by_weight = real_of(values[0]);
  IFSFIT_UNROLLED
  for (int channel = 0; channel < 3; ++channel) {
    const Real by_color = real_of(values[1 + channel]);
    sums[kRed + channel] = sums[kRed + channel] + by_color;
    sums[kKeep] = mul_add(by_color, from[2 + channel], sums[kKeep]);
    by_weight = mul_add(by_color, color[channel], by_weight);
  }
  sums[kFavour] = sums[kFavour] + by_weight;
}

IFSFIT_TEAM void trace(const Likening& work, int film, int stroke) {
  const float* pool = work.pool(0);
  const CellWords* values = work.values();
  const CellWords* slopes = work.slopes();
  for_each_run(work, stroke, [&](const Run& run) {
    const Copier copier(work.target, work.maps[run.map]);
    for_lanes([&](int lane) {
      const Real none = every(0);
      Sums sums{none, none, none, none, none, none, none, none, none, none, none};
      for (int step = 0; step < run.steps; ++step)
        add_point(sums, values, slopes, copier, run.source(pool, work.plan.pool, step, lane));
      const float weight = run.density * kQuantaPerSlope;
      IFSFIT_UNROLLED
      for (int trait = 0; trait < kTraits; ++trait)
        add_lanes(work.sums(film, run.map) + trait, quanta_of(sums[trait], weight));
      add_lanes(work.sums(film, work.count) + kFavour, quanta_of(sums[kFavour], weight));
    });
  });
}

/// The error's gradient, but for what a map's area does to its probability. It clears the sums.
IFSFIT_TEAM Traits take_gradient(const Likening& work, int map) {
  std::array<std::uint32_t, kTraits> quanta{};
  std::uint32_t of_all = 0;
  for (int film = 0; film < work.films; ++film) {
    std::uint32_t* sums = work.sums(film, map);
    IFSFIT_UNROLLED
    for (int trait = 0; trait < kTraits; ++trait) {
      quanta[trait] += sums[trait];
      sums[trait] = 0;
    }
    of_all += work.sums(film, work.count)[kFavour];
  }
  const auto value = [](std::uint32_t sum) {
    return static_cast<float>(static_cast<std::int32_t>(sum)) / kQuantaPerSlope;
  };
  const Traits& m = work.maps[map];
  const FieldPoint scale = work.target.cells_per_unit;
  Traits slopes{scale.x * value(quanta[kA]), scale.x * value(quanta[kB]),
                scale.y * value(quanta[kC]), scale.y * value(quanta[kD]),
                scale.x * value(quanta[kE]), scale.y * value(quanta[kF])};
  slopes[kKeep] = value(quanta[kKeep]);
  IFSFIT_UNROLLED
  for (int trait = kRed; trait <= kBlue; ++trait) {
    slopes[trait] = (1 - m[kKeep]) * value(quanta[trait]);
    slopes[kKeep] -= m[trait] * value(quanta[trait]);
  }
  // One map's gain in probability is the loss of all.
  slopes[kFavour] =
      value(quanta[kFavour]) - (work.shares()[map + 1] - work.shares()[map]) * value(of_all);
  return slopes;
}

/// A step is taken before the map, so that it is in proportion to the copy's length and width.
IFSFIT_TEAM void move(const Likening& work, int map) {
  const LikenessPlan& plan = work.plan;
  const auto done = static_cast<float>(work.round + 1);
  const float rate =
      plan.first_rate *
      power(plan.last_rate / plan.first_rate, done / static_cast<float>(plan.rounds)) *
      sqrtf(1 - power(plan.memory, done)) / (1 - power(plan.momentum, done));
  const Traits g = take_gradient(work, map);
  work.gradient[map] = g;
  Traits m = work.maps[map];
  Traits step = g;
  step[kA] = m[kA] * g[kA] + m[kC] * g[kC] + g[kFavour];
  step[kB] = m[kA] * g[kB] + m[kC] * g[kD];
  step[kC] = m[kB] * g[kA] + m[kD] * g[kC];
  step[kD] = m[kB] * g[kB] + m[kD] * g[kD] + g[kFavour];
  step[kE] = m[kA] * g[kE] + m[kC] * g[kF];
  step[kF] = m[kB] * g[kE] + m[kD] * g[kF];
  IFSFIT_UNROLLED
  for (int trait = 0; trait < kTraits; ++trait) {
    const float slope = step[trait];
    float& first = work.moments()[2 * map][trait];
    float& second = work.moments()[2 * map + 1][trait];
    first = fmaf(plan.momentum, first - slope, slope);
    second = fmaf(plan.memory, second - slope * slope, slope * slope);
    const float pace = trait <= kF ? 1 : (trait < kFavour ? plan.color_pace : plan.favour_pace);
    step[trait] = -rate * pace * first / sqrtf(second + 1e-12F);
    if (trait > kF) m[trait] += step[trait];
  }
  const FieldMap moved =
      composed(placing_of(m), {1 + step[kA], step[kB], step[kC], 1 + step[kD], step[kE], step[kF]});
  m = {moved.a, moved.b,   moved.c,  moved.d,  moved.e,   moved.f,
       m[kRed], m[kGreen], m[kBlue], m[kKeep], m[kFavour]};
  hold_in_bounds(m, plan);
  work.maps[map] = m;
}

/// One row of any pass but the deal.
template <Pass Kind>
IFSFIT_TEAM void take_row(const Likening& work, int film, int row) {
  if constexpr (Kind == Pass::kDraw) return draw(work, film, row);
  if constexpr (Kind == Pass::kTrace) return trace(work, film, row);
  for_lanes([&](int lane) {
    const int first = row * kRowLanes + lane;
    if constexpr (Kind == Pass::kRenew) renew(work, first);
    if constexpr (Kind == Pass::kWeigh) weigh(work, first);
    for (int part = 0; Kind == Pass::kSlope && part < 4; ++part)
      find_slopes(work, (4 * row + part) * kRowLanes + lane);
    for (int item = first; item < first + kWide; ++item) {
      if (Kind == Pass::kBegin && item < work.count) hold_in_bounds(work.maps[item], work.plan);
      if (Kind == Pass::kMove && item < work.count) move(work, item);
    }
  });
}
