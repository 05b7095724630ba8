// Damped Gauss-Newton registration of one map per lane. No sum crosses lanes, so a scalar, a GPU
// thread and a vector lane compute the same bits.
//
// This file has no include guard: it is included once for each kind of lane, inside a namespace
// that defines Real, Flag and the operations on them (see registration.hpp).

struct Lanes {
  Real a, b, c, d, e, f;
};

struct Pair {
  Real x, y;
};

struct Quality {
  Real covered, excess;
};

/// Normal equations for the change of a map. Both of its rows share the matrix.
struct Normal {
  Real xx, xy, yy, x, y, weight;
  Pair pull_x, pull_y, pull;
};

/// A point of the ink, and how far its image is from where it should be.
struct Match {
  Pair source, error;
};

IFSFIT_SHARED Pair splat(const FieldPoint& point) { return {splat(point.x), splat(point.y)}; }

IFSFIT_SHARED Pair image(const Lanes& map, const Pair& point) {
  return {mul_add(map.a, point.x, mul_add(map.b, point.y, map.e)),
          mul_add(map.c, point.x, mul_add(map.d, point.y, map.f))};
}

IFSFIT_SHARED Real square(const Pair& pair) { return mul_add(pair.x, pair.x, pair.y * pair.y); }

IFSFIT_SHARED Lanes regularised_inverse(const Lanes& map, float flatness) {
  const Real xx = map.a * map.a + map.c * map.c + splat(flatness);
  const Real yy = map.b * map.b + map.d * map.d + splat(flatness);
  const Real xy = map.a * map.b + map.c * map.d;
  const Real scale = splat(1) / (xx * yy - xy * xy);
  const Real a = (yy * map.a - xy * map.b) * scale;
  const Real b = (yy * map.c - xy * map.d) * scale;
  const Real c = (xx * map.b - xy * map.a) * scale;
  const Real d = (xx * map.d - xy * map.c) * scale;
  return {a, b, c, d, splat(0) - (a * map.e + b * map.f), splat(0) - (c * map.e + d * map.f)};
}

/// The cover term: which point of the ink should be sent to `goal`?
IFSFIT_SHARED Match match_goal(const NearestField& field, const Lanes& map, const Lanes& inverse,
                               const Pair& goal) {
  Pair source = image(inverse, goal);
  move_to_nearest_ink(field, source.x, source.y);
  const Pair landed = image(map, source);
  return {source, {goal.x - landed.x, goal.y - landed.y}};
}

/// The stay-inside term: where should `source` be sent, to land on ink?
IFSFIT_SHARED Match match_source(const NearestField& field, const Lanes& map, const Pair& source) {
  const Pair landed = image(map, source);
  Pair goal = landed;
  move_to_nearest_ink(field, goal.x, goal.y);
  const Flag known =
      both(both(splat(field.known_low.x) < landed.x, splat(field.known_low.y) < landed.y),
           both(landed.x < splat(field.known_high.x), landed.y < splat(field.known_high.y)));
  return {source,
          {select(known, goal.x - landed.x, splat(0)), select(known, goal.y - landed.y, splat(0))}};
}

IFSFIT_SHARED Normal empty_normal() {
  const Real zero = splat(0);
  return {zero, zero, zero, zero, zero, zero, {zero, zero}, {zero, zero}, {zero, zero}};
}

IFSFIT_SHARED void accumulate(Pair& sum, Real weight, const Pair& pair) {
  sum.x = mul_add(weight, pair.x, sum.x);
  sum.y = mul_add(weight, pair.y, sum.y);
}

IFSFIT_SHARED void accumulate(Normal& sum, Real weight, const Match& match) {
  const Real x = weight * match.source.x;
  const Real y = weight * match.source.y;
  sum.xx = mul_add(x, match.source.x, sum.xx);
  sum.xy = mul_add(x, match.source.y, sum.xy);
  sum.yy = mul_add(y, match.source.y, sum.yy);
  sum.x = sum.x + x;
  sum.y = sum.y + y;
  sum.weight = sum.weight + weight;
  accumulate(sum.pull_x, x, match.error);
  accumulate(sum.pull_y, y, match.error);
  accumulate(sum.pull, weight, match.error);
}

/// Solves about the weighted centre of the sources, which leaves a 2x2 system.
IFSFIT_SHARED Lanes solve_step(const Lanes& map, const Normal& sum, const Schedule& schedule) {
  const Real share = splat(1) / (sum.weight + splat(schedule.damping));
  const Pair centre{sum.x * share, sum.y * share};
  const Pair shift{sum.pull.x * share, sum.pull.y * share};
  const Real spread_x = sum.xx - sum.x * centre.x;
  const Real spread_y = sum.yy - sum.y * centre.y;
  const Real damping = splat(schedule.damping) * (spread_x + spread_y + splat(kFieldUnits));
  const Real xx = spread_x + damping;
  const Real yy = spread_y + damping;
  const Real xy = sum.xy - sum.x * centre.y;
  const Pair pull_x{sum.pull_x.x - sum.x * shift.x, sum.pull_x.y - sum.x * shift.y};
  const Pair pull_y{sum.pull_y.x - sum.y * shift.x, sum.pull_y.y - sum.y * shift.y};
  const Real overshoot = splat(schedule.overshoot);
  const Real scale = overshoot / (xx * yy - xy * xy);
  const Real a = (yy * pull_x.x - xy * pull_y.x) * scale;
  const Real b = (xx * pull_y.x - xy * pull_x.x) * scale;
  const Real c = (yy * pull_x.y - xy * pull_y.y) * scale;
  const Real d = (xx * pull_y.y - xy * pull_x.y) * scale;
  return {map.a + a,
          map.b + b,
          map.c + c,
          map.d + d,
          map.e + (overshoot * shift.x - (a * centre.x + b * centre.y)),
          map.f + (overshoot * shift.y - (c * centre.x + d * centre.y))};
}

IFSFIT_SHARED Real squared_size(const Lanes& map) {
  return square({map.a, map.b}) + square({map.c, map.d});
}

/// One point's part in a sum.
struct Term {
  Real weight;
  Match match;
};

/// What the terms of one step have in common.
struct StepState {
  const NearestField& field;
  const FieldPoint *sources, *goals;
  Lanes map, inverse;
};

struct CoverTerms {
  const StepState& state;
  Real per_variance;

  IFSFIT_SHARED Term operator()(int index) const {
    const Match match =
        match_goal(state.field, state.map, state.inverse, splat(state.goals[index]));
    const Real spread = mul_add(square(match.error), per_variance, splat(1));
    const Flag within_three_sigma = spread < splat(10);
    return {select(within_three_sigma, splat(1) / (spread * spread), splat(0)), match};
  }
};

struct InsideTerms {
  const StepState& state;
  Real per_variance, on_ink, inside_weight, resting_weight;

  IFSFIT_SHARED Term operator()(int index) const {
    const Match match = match_source(state.field, state.map, splat(state.sources[index]));
    const Real distance = square(match.error);
    const Real weight = inside_weight / root(mul_add(distance, per_variance, splat(1)));
    return {select(distance < on_ink, resting_weight, weight), match};
  }
};

/// Their errors hold how well a goal is reached, and how far a source lands outside the ink.
struct QualityTerms {
  const StepState& state;
  Real half_cell, per_tolerance;

  IFSFIT_SHARED Real tolerances(const Match& match) const {
    return larger(root(square(match.error)) - half_cell, splat(0)) * per_tolerance;
  }
  IFSFIT_SHARED Term operator()(int index) const {
    const Real gap =
        tolerances(match_goal(state.field, state.map, state.inverse, splat(state.goals[index])));
    const Real excess =
        tolerances(match_source(state.field, state.map, splat(state.sources[index])));
    return {splat(1), {{splat(0), splat(0)}, {larger(splat(1) - gap * gap, splat(0)), excess}}};
  }
};

/// Makes each term and adds it. A GPU's warp makes many at once, and adds them in the same order.
struct SumInTurn {
  template <class Terms>
  static IFSFIT_SHARED void add(Normal& sum, const Terms& terms, int count) {
    for (int index = 0; index < count; ++index) {
      const Term term = terms(index);
      accumulate(sum, term.weight, term.match);
    }
  }
};

template <class Sum>
IFSFIT_SHARED Lanes take_step(const NearestField& field, const Schedule& schedule,
                              const FieldPoint* sources, const FieldPoint* goals, const Lanes& map,
                              float full_sigma) {
  const Real one = splat(1);
  const Real share = mul_add(root(squared_size(map)), splat(schedule.sigma_share_per_scale),
                             splat(schedule.smallest_sigma_share));
  const Real sigma =
      larger(splat(full_sigma) * smaller(share, one), splat(1 / field.cells_per_unit));
  const Real per_variance = one / (sigma * sigma);
  const StepState state{field, sources, goals, map, regularised_inverse(map, schedule.flatness)};
  const Real on_ink = splat(0.5F / (field.cells_per_unit * field.cells_per_unit));

  Normal sum = empty_normal();
  Sum::add(sum, CoverTerms{state, per_variance}, schedule.samples);
  const Real inside_weight =
      (sum.weight + one) * splat(schedule.inside_weight / static_cast<float>(schedule.samples));
  const Real resting_weight = inside_weight * splat(schedule.resting_weight);
  Sum::add(sum, InsideTerms{state, per_variance, on_ink, inside_weight, resting_weight},
           schedule.samples);
  return solve_step(map, sum, schedule);
}

/// False for a map that has grown towards the identity or left the picture, and for NaN.
IFSFIT_SHARED Flag is_plausible(const Lanes& map, const Schedule& schedule) {
  const Real determinant = map.a * map.d - map.b * map.c;
  const Real radius = splat(schedule.max_radius);
  // Both eigenvalues lie within r when |det| < r^2 and r |trace| < r^2 + det.
  const Flag contracts = both(magnitude(determinant) < splat(schedule.max_determinant),
                              radius * magnitude(map.a + map.d) < radius * radius + determinant);
  const Flag near = square({map.e, map.f}) < splat(4 * kFieldUnits * kFieldUnits);
  return both(contracts, both(near, squared_size(map) < splat(16)));
}

template <class Sum>
IFSFIT_SHARED Quality measure(const NearestField& field, const Schedule& schedule,
                              const FieldPoint* sources, const FieldPoint* goals,
                              const Lanes& map) {
  const StepState state{field, sources, goals, map, regularised_inverse(map, schedule.flatness)};
  Normal sum = empty_normal();
  Sum::add(sum,
           QualityTerms{state, splat(0.5F / field.cells_per_unit), splat(1 / schedule.tolerance)},
           schedule.samples);
  const Real samples = splat(static_cast<float>(schedule.samples));
  return {sum.pull.x / samples, sum.pull.y / samples};
}

/// `sources` and `goals` each hold `schedule.points()` points.
template <class Sum = SumInTurn>
IFSFIT_SHARED Quality register_lanes(const NearestField& field, const Schedule& schedule,
                                     const FieldPoint* sources, const FieldPoint* goals,
                                     Lanes& map) {
  Flag alive = splat(0) < splat(1);
  for (int step = 0; step < schedule.steps; ++step) {
    const float progress = static_cast<float>(step + 1) / static_cast<float>(schedule.steps);
    const float sigma =
        fmaf(schedule.last_sigma - schedule.first_sigma, progress, schedule.first_sigma);
    const Lanes next = take_step<Sum>(field, schedule, sources, goals, map, sigma);
    alive = both(alive, is_plausible(next, schedule));
    map = {select(alive, next.a, map.a), select(alive, next.b, map.b),
           select(alive, next.c, map.c), select(alive, next.d, map.d),
           select(alive, next.e, map.e), select(alive, next.f, map.f)};
    sources += schedule.samples;
    goals += schedule.samples;
  }
  const Quality quality = measure<Sum>(field, schedule, sources, goals, map);
  return {select(alive, quality.covered, splat(0)), quality.excess};
}
