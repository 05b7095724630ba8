// Adds one point of a code's measure to a grid, or its derivatives; see team.hpp. It is spread
// bilinearly, so the drawing is a smooth function of the code.

/// What is drawn, and where to.
struct Drawing {
  const DensityView& target;
  const DescentPlan& plan;
  const DescentMemory& memory;
  const WeightedMap* maps;
  int count;     ///< Without the extra entry.
  float quanta;  ///< For all of the mass.
};

/// A point's four cells: the first of them, and its shares to the right and below.
struct Spread {
  int cell;  ///< Negative beyond the grid.
  float right, below;
};

template <bool Derivatives>
IFSFIT_TEAM Spread spread_of(const Drawing& drawing, FieldPoint place, float quanta) {
  const DensityGrid& grid = drawing.target.grid;
  const float x = fmaf(place.x, grid.cells_per_unit, grid.origin.x);
  const float y = fmaf(place.y, grid.cells_per_unit, grid.origin.y);
  if (x >= 0 && y >= 1 && x < static_cast<float>(grid.width - 1 - grid.blur_passes) &&
      y < static_cast<float>(grid.height - 2)) {
    const auto column = static_cast<int>(x);
    const auto row = static_cast<int>(y);
    return {row * grid.width + column, x - static_cast<float>(column), y - static_cast<float>(row)};
  }
  if (!Derivatives && x >= grid.known_low.x && y >= grid.known_low.y && x <= grid.known_high.x &&
      y <= grid.known_high.y)
    add_count(drawing.memory.counters[DescentMemory::kEscaped], static_cast<std::uint32_t>(quanta));
  return {-1, 0, 0};
}

IFSFIT_TEAM void add_value(const Drawing& drawing, const Spread& spread, float quanta) {
  float* upper = &drawing.memory.values[spread.cell];
  float* lower = upper + drawing.target.grid.width;
  const float right = quanta * spread.right;
  const float left = quanta - right;
  add_quanta(upper[0], left - left * spread.below);
  add_quanta(upper[1], right - right * spread.below);
  add_quanta(lower[0], left * spread.below);
  add_quanta(lower[1], right * spread.below);
}

/// How a point's place answers to one map's unknowns.
struct Response {
  Part x, y;
};

IFSFIT_TEAM Response response_to(const FieldMap& later, FieldPoint point) {
  return {outer_part(later.a, later.b, point.x, point.y),
          outer_part(later.c, later.d, point.x, point.y)};
}

/// For a crew. The point's mass is in proportion to the map's probability to the power `uses`.
IFSFIT_TEAM void add_derivatives(const Drawing& drawing, const Spread& spread, float quanta,
                                 int block, const Response& response, float uses) {
  const float scale = quanta * drawing.target.grid.cells_per_unit;
  const Part mass = weight_part(std::min(quanta * uses, float{kMostQuanta}));
  const Part down = within(kMostQuanta, times(scale, response.y));
  const Part right = times_plus(spread.right, mass, within(kMostQuanta, times(scale, response.x)));
  const Part left = minus(mass, right);
  const Part lower_right = times_plus(spread.below, right, times(spread.right, down));
  const Part lower_left = times_plus(spread.below, left, times(1 - spread.right, down));
  Octet* upper = drawing.memory.plane(block) + spread.cell;
  Octet* lower = upper + drawing.target.grid.width;
  add_part_quanta(upper[0], minus(left, lower_left));
  add_part_quanta(upper[1], minus(right, lower_right));
  add_part_quanta(lower[0], lower_left);
  add_part_quanta(lower[1], lower_right);
  const auto cell = static_cast<unsigned>(spread.cell);
  if (leads_crew())
    add_bits(drawing.memory.touched(block)[cell / kWordBits], 1U << cell % kWordBits);
}

/// A value is one member's work, and derivatives are a crew's.
template <bool Derivatives>
IFSFIT_TEAM int worker() {
  return Derivatives ? crew_rank() : rank();
}

template <bool Derivatives>
IFSFIT_TEAM int workers() {
  return Derivatives ? crew_count() : team_size();
}
