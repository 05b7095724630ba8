// Draws a code's measure on a grid, or its derivatives by every unknown; see team.hpp. Points are
// spread bilinearly, and nothing is sampled, so the drawing is a smooth function of the code.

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
    add_count(*drawing.memory.escaped, static_cast<std::uint32_t>(quanta));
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

/// How a point's place, and the logarithm of its mass, answer to one map's unknowns.
struct Response {
  Eight x, y;
  float uses;
};

IFSFIT_TEAM void add_derivatives(const Drawing& drawing, const Spread& spread, float quanta,
                                 int block, const Response& response) {
  const int blocks = drawing.memory.system.blocks;
  const float scale = quanta * drawing.target.grid.cells_per_unit;
  const Eight mass = in_weight_lane(std::min(quanta * response.uses, float{kMostQuanta}));
  const Eight down = within(kMostQuanta, times(scale, response.y));
  const Eight right = times_plus(spread.right, mass, within(kMostQuanta, times(scale, response.x)));
  const Eight left = minus(mass, right);
  const Eight lower_right = times_plus(spread.below, right, times(spread.right, down));
  const Eight lower_left = times_plus(spread.below, left, times(1 - spread.right, down));
  Octet* upper = &drawing.memory.rows.octets[spread.cell * blocks + block];
  Octet* lower = upper + drawing.target.grid.width * blocks;
  add_eight_quanta(upper[0], minus(left, lower_left));
  add_eight_quanta(upper[blocks], minus(right, lower_right));
  add_eight_quanta(lower[0], lower_left);
  add_eight_quanta(lower[blocks], lower_right);
}

IFSFIT_TEAM Response response_to(const FieldMap& later, FieldPoint point) {
  return {outer(later.a, later.b, point.x, point.y), outer(later.c, later.d, point.x, point.y), 1};
}

template <bool Derivatives>
IFSFIT_TEAM void draw_collage(const Drawing& drawing) {
  for (int at = rank(); at < drawing.target.source_count; at += team_size()) {
    const WeightedPoint source = drawing.target.sources[at];
    const Response response = response_to({1, 0, 0, 1, 0, 0}, source.place);
    for (int map = 0; map < drawing.count; ++map) {
      const float quanta = drawing.quanta * source.weight * drawing.maps[map].weight;
      const Spread spread =
          spread_of<Derivatives>(drawing, image_of(drawing.maps[map].map, source.place), quanta);
      if (spread.cell < 0) continue;
      if constexpr (Derivatives) {
        add_derivatives(drawing, spread, quanta, map, response);
      } else {
        add_value(drawing, spread, quanta);
      }
    }
  }
}

/// A composition of maps. Its copies share out the interval of `mass` that begins at `start`.
struct Node {
  FieldMap map;
  float mass, start;
  int last;      ///< The innermost of its maps.
  int distinct;  ///< How many different maps it holds.
  std::uint64_t held;
};

/// The way from the root of the tree of addresses down to one node.
struct Path {
  std::array<Node, kDeepestLeaf + 1> nodes;
  std::array<std::uint8_t, kMaxKernelMaps> slot_of_map;  ///< Numbers the maps that it holds.
  std::array<std::uint8_t, kMostMapsInAddress> map_of_slot;
};

/// A leaf's derivative by a map is a sum over that map's places in the address: the maps outside
/// that place, times the point that it acts on.
IFSFIT_TEAM void add_leaf_derivatives(const Drawing& drawing, const Path& path, int depth,
                                      FieldPoint point, const Spread& spread, float quanta) {
  std::array<Response, kMostMapsInAddress> responses;
  const int distinct = path.nodes[depth].distinct;
  for (int slot = 0; slot < distinct; ++slot) responses[slot] = {no_eight(), no_eight(), 0};
  for (; depth > 0; --depth) {
    const int map = path.nodes[depth].last;
    const Response own = response_to(path.nodes[depth - 1].map, point);
    Response& sum = responses[path.slot_of_map[map]];
    sum = {plus(sum.x, own.x), plus(sum.y, own.y), sum.uses + 1};
    point = image_of(drawing.maps[map].map, point);
  }
  for (int slot = 0; slot < distinct; ++slot)
    add_derivatives(drawing, spread, quanta, path.map_of_slot[slot], responses[slot]);
}

/// Tells where the point fell.
template <bool Derivatives>
IFSFIT_TEAM Spread draw_leaf(const Drawing& drawing, const Path& path, int depth, FieldPoint point,
                             float quanta) {
  const Spread spread =
      spread_of<Derivatives>(drawing, image_of(path.nodes[depth].map, point), quanta);
  if (spread.cell < 0) return spread;
  if constexpr (Derivatives) {
    add_leaf_derivatives(drawing, path, depth, point, spread, quanta);
  } else {
    add_value(drawing, spread, quanta);
  }
  return spread;
}

template <bool Derivatives>
IFSFIT_TEAM void draw_start_shape(const Drawing& drawing, const Path& path, int depth) {
  const Node& leaf = path.nodes[depth];
  for (int at = 0; at < drawing.target.source_count; ++at) {
    const WeightedPoint source = drawing.target.sources[at];
    const float quanta = drawing.quanta * leaf.mass * source.weight;
    const Spread spread = draw_leaf<Derivatives>(
        drawing, path, depth, image_of(drawing.maps[drawing.count].map, source.place), quanta);
    if (!Derivatives || spread.cell < 0) continue;
    Response response = response_to(leaf.map, source.place);
    response.uses = 0;
    add_derivatives(drawing, spread, quanta, drawing.count, response);
  }
}

/// The mean is the fixed point of the maps' weighted sum.
IFSFIT_TEAM FieldPoint mean_of(const Drawing& drawing) {
  FieldMap sum{};
  for (int map = 0; map < drawing.count; ++map) {
    const auto& [m, p] = drawing.maps[map];
    sum = sum_of(sum, {p * m.a, p * m.b, p * m.c, p * m.d, p * m.e, p * m.f});
  }
  return fixed_point_of(sum);
}

IFSFIT_TEAM bool is_leaf(const DescentPlan& plan, const Node& node, int depth) {
  if (depth == kDeepestLeaf || node.distinct == kMostMapsInAddress) return true;
  if (plan.kind == ModelKind::kStage) return depth >= plan.stage;
  const FieldMap& m = node.map;
  return node.mass < plan.least_mass ||
         m.a * m.a + m.b * m.b + m.c * m.c + m.d * m.d < plan.least_size;
}

/// The member of the team who draws a leaf that starts here.
IFSFIT_TEAM int owner_of(float start) {
  return std::min(static_cast<int>(start * static_cast<float>(team_size())), team_size() - 1);
}

/// Makes the node below `depth` the copy under `map`.
IFSFIT_TEAM void enter_copy(const Drawing& drawing, Path& path, int depth, int map, float start) {
  const Node& parent = path.nodes[depth];
  const bool is_new = (parent.held >> map & 1) == 0;
  const int slot = is_new ? parent.distinct : path.slot_of_map[map];
  path.slot_of_map[map] = static_cast<std::uint8_t>(slot);
  path.map_of_slot[slot] = static_cast<std::uint8_t>(map);
  path.nodes[depth + 1] = {composed(parent.map, drawing.maps[map].map),
                           parent.mass * drawing.maps[map].weight,
                           start,
                           map,
                           parent.distinct + (is_new ? 1 : 0),
                           parent.held | std::uint64_t{1} << map};
}

/// Depth first. Each member walks only the branches that reach into its own share of the mass.
template <bool Derivatives>
IFSFIT_TEAM void draw_tree(const Drawing& drawing) {
  constexpr float kRoundingSlack = 2e-4F;
  const FieldPoint mean = mean_of(drawing);
  Path path;
  path.slot_of_map = {};
  path.nodes[0] = {{1, 0, 0, 1, 0, 0}, 1, 0, 0, 0, 0};
  enter_copy(drawing, path, 0, 0, 0);
  for (int depth = 1; depth > 0 && owner_of(path.nodes[depth].start) <= rank() + 1;) {
    const Node& node = path.nodes[depth];
    if (!is_leaf(drawing.plan, node, depth)) {
      if (owner_of(node.start + node.mass + kRoundingSlack) >= rank()) {
        enter_copy(drawing, path, depth++, 0, node.start);
        continue;
      }
    } else if (owner_of(node.start) == rank() && drawing.plan.kind == ModelKind::kStage) {
      draw_start_shape<Derivatives>(drawing, path, depth);
    } else if (owner_of(node.start) == rank()) {
      draw_leaf<Derivatives>(drawing, path, depth, mean, drawing.quanta * node.mass);
    }
    while (depth > 0 && path.nodes[depth].last + 1 == drawing.count) --depth;
    const Node& done = path.nodes[depth];
    if (depth > 0) enter_copy(drawing, path, depth - 1, done.last + 1, done.start + done.mass);
  }
}

template <bool FromQuanta>
IFSFIT_TEAM void blur_pass(const float* from, float* to, int row_length, int rows, int apart,
                           float side) {
  const float scale = FromQuanta ? 1 / kQuanta : 1;
  const Run outer_share = run_of(side * scale);
  const Run own_share = run_of((1 - 2 * side) * scale);
  for (int at = row_length + rank() * kRunLength; at < row_length * (rows - 1);
       at += team_size() * kRunLength) {
    if constexpr (FromQuanta) {
      store_run(to + at,
                run_mul_add(outer_share,
                            load_whole_run(from + at - apart) + load_whole_run(from + at + apart),
                            own_share * load_whole_run(from + at)));
    } else {
      store_run(to + at,
                run_mul_add(outer_share, load_run(from + at - apart) + load_run(from + at + apart),
                            own_share * load_run(from + at)));
    }
  }
  barrier();
}

/// Fills the values or the rows, blurred, and ends with the team in step.
template <bool Derivatives>
IFSFIT_TEAM void draw_measure(const Drawing& drawing) {
  const DensityGrid& grid = drawing.target.grid;
  const DescentMemory& memory = drawing.memory;
  float* cells = Derivatives ? reinterpret_cast<float*>(memory.rows.octets) : memory.values;
  float* spare = Derivatives ? reinterpret_cast<float*>(memory.spare_rows) : memory.spare_values;
  const int cell_length = Derivatives ? memory.system.size() : 1;
  const int row_length = grid.width * cell_length;
  clear(cells, row_length * grid.height);
  clear(spare, row_length);
  clear(spare + row_length * (grid.height - 1), row_length);
  barrier();
  if (drawing.plan.kind == ModelKind::kCollage) {
    draw_collage<Derivatives>(drawing);
  } else {
    draw_tree<Derivatives>(drawing);
  }
  barrier();
  for (int pass = 0; pass < grid.blur_passes; ++pass) {
    if (pass == 0) {
      blur_pass<true>(cells, spare, row_length, grid.height, cell_length, grid.blur_side);
    } else {
      blur_pass<false>(cells, spare, row_length, grid.height, cell_length, grid.blur_side);
    }
    blur_pass<false>(spare, cells, row_length, grid.height, row_length, grid.blur_side);
  }
}
