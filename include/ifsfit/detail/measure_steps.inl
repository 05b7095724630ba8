// Draws a code's measure on a grid and blurs it, or its derivatives by every unknown; see team.hpp.
// Nothing is sampled.

template <bool Derivatives>
IFSFIT_TEAM void draw_collage(const Drawing& drawing) {
  IFSFIT_ROLLED
  for (int at = worker<Derivatives>(); at < drawing.target.source_count;
       at += workers<Derivatives>()) {
    const WeightedPoint source = drawing.target.sources[at];
    const Response response = response_to({1, 0, 0, 1, 0, 0}, source.place);
    IFSFIT_ROLLED
    for (int map = 0; map < drawing.count; ++map) {
      const float quanta = drawing.quanta * source.weight * drawing.maps[map].weight;
      const Spread spread =
          spread_of<Derivatives>(drawing, image_of(drawing.maps[map].map, source.place), quanta);
      if (spread.cell < 0) continue;
      if constexpr (Derivatives) {
        add_derivatives(drawing, spread, quanta, map, response, 1);
      } else {
        add_value(drawing, spread, quanta);
      }
    }
  }
}

/// Begins and ends with the team in step.
template <bool Derivatives>
IFSFIT_TEAM void draw_points(const Drawing& drawing) {
  clear(drawing.memory.counters, DescentMemory::kCounters);
  barrier();
  if (drawing.plan.kind == ModelKind::kCollage) {
    draw_collage<Derivatives>(drawing);
    barrier();
  } else {
    draw_tree<Derivatives>(drawing);
  }
}

/// Leaves out the first row and the last.
template <bool FromQuanta>
IFSFIT_TEAM void blur_along(const float* from, float* to, int row_length, int rows, int apart,
                            float side) {
  const float scale = FromQuanta ? 1 / kQuanta : 1;
  const Run outer_share = run_of(side * scale);
  const Run own_share = run_of((1 - 2 * side) * scale);
  IFSFIT_ROLLED
  for (int at = row_length + rank() * kRunLength; at < row_length * (rows - 1);
       at += team_size() * kRunLength) {
    const Run before = load_run(from + at - apart);
    const Run own = load_run(from + at);
    const Run after = load_run(from + at + apart);
    store_run(to + at, FromQuanta ? run_mul_add(outer_share, from_whole(before) + from_whole(after),
                                                own_share * from_whole(own))
                                  : run_mul_add(outer_share, before + after, own_share * own));
  }
  barrier();
}

/// Turns quanta into blurred floats, in place. Each cell has `depth` of them.
IFSFIT_TEAM void blur_grid(const DensityGrid& grid, float* cells, float* spare, int depth,
                           int passes) {
  const int row_length = grid.width * depth;
  clear(spare, row_length);
  clear(spare + row_length * (grid.height - 1), row_length);
  IFSFIT_ROLLED
  for (int pass = 0; pass < passes; ++pass) {
    if (pass == 0) {
      blur_along<true>(cells, spare, row_length, grid.height, depth, grid.blur_side);
    } else {
      blur_along<false>(cells, spare, row_length, grid.height, depth, grid.blur_side);
    }
    blur_along<false>(spare, cells, row_length, grid.height, row_length, grid.blur_side);
  }
}

IFSFIT_TEAM void draw_values(const Drawing& drawing) {
  const DensityGrid& grid = drawing.target.grid;
  clear(drawing.memory.values, grid.cells());
  draw_points<false>(drawing);
  blur_grid(grid, drawing.memory.values, drawing.memory.spare_values, 1, grid.blur_passes);
}

/// Fills the planes, and blurs them by all passes but the last; see last_blur.
IFSFIT_TEAM void draw_derivatives(const Drawing& drawing) {
  const DensityGrid& grid = drawing.target.grid;
  const DescentMemory& memory = drawing.memory;
  const int blocks = memory.system.blocks;
  clear_octets(memory.quanta, 1 + blocks * grid.cells());
  clear(memory.touched(0), blocks * memory.rows.words());
  draw_points<true>(drawing);
  for (int block = 0; grid.blur_passes > 1 && block < blocks; ++block)
    blur_grid(grid, reinterpret_cast<float*>(memory.plane(block)),
              reinterpret_cast<float*>(&memory.rows.at(0, block)), kOctet, grid.blur_passes - 1);
}

/// The last pass of the blur at one cell of a plane, times `scale`, for a crew. A map's copy covers
/// few of the cells, so this pass is made only where it does.
IFSFIT_TEAM Part last_blur(const DensityGrid& grid, const Octet* cell, float scale) {
  const Octet* above = cell - grid.width;
  const Octet* below = cell + grid.width;
  const std::array<Part, 4> corner{load_part(above[-1]), load_part(above[1]), load_part(below[-1]),
                                   load_part(below[1])};
  const std::array<Part, 4> edge{load_part(*above), load_part(cell[-1]), load_part(cell[1]),
                                 load_part(*below)};
  Part centre = load_part(*cell);
  Part corners = no_part();
  Part edges = no_part();
  if (grid.blur_passes == 1) {
    corners =
        from_whole(whole_sum(whole_sum(corner[0], corner[1]), whole_sum(corner[2], corner[3])));
    edges = from_whole(whole_sum(whole_sum(edge[0], edge[1]), whole_sum(edge[2], edge[3])));
    centre = from_whole(centre);
    scale *= 1 / kQuanta;
  } else {
    corners = plus(plus(corner[0], corner[1]), plus(corner[2], corner[3]));
    edges = plus(plus(edge[0], edge[1]), plus(edge[2], edge[3]));
  }
  const float side = grid.blur_side;
  const float own = 1 - 2 * side;
  return times(scale, times_plus(side * side, corners,
                                 times_plus(side * own, edges, times(own * own, centre))));
}

/// The 32 bits from `first` on, with zeros beyond the words.
IFSFIT_TEAM std::uint32_t bits_from(const std::uint32_t* words, int count, int first) {
  const int word = first >> 5;
  const std::uint64_t low = word >= 0 && word < count ? words[word] : 0;
  const std::uint64_t high = word >= -1 && word + 1 < count ? words[word + 1] : 0;
  return static_cast<std::uint32_t>((high << kWordBits | low) >> (first & (kWordBits - 1)));
}

/// One word of the cells that a map's derivatives reach once they are blurred.
IFSFIT_TEAM std::uint32_t reached_word(const DensityGrid& grid, const DescentMemory& memory,
                                       int block, int word) {
  const int reach = grid.blur_passes;
  std::uint32_t reached = 0;
  IFSFIT_ROLLED
  for (int down = -reach; down <= reach + 1; ++down) {
    IFSFIT_ROLLED
    for (int across = -reach; across <= reach + 1; ++across)
      reached |= bits_from(memory.touched(block), memory.rows.words(),
                           word * kWordBits - down * grid.width - across);
  }
  return reached;
}
