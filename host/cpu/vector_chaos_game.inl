// The chaos game, a team of walkers at a time. Part of vector_routines.cpp.
//
// A team fills several vectors, whose chains of multiply-adds hide each other's latency.

constexpr std::size_t kTeamVectors = kTeamSize / kLanes;
/// Choices and cells go through buffers of this many steps, which stay in the first cache.
constexpr std::size_t kBurstPoints = std::size_t{kDrawsPerBlock} * kTeamSize;
/// A byte shuffle, the quickest look-up, sees this many floats.
constexpr std::size_t kShuffleFloats = 4;
/// On AVX2 processors, a larger map of bytes misses the cache so often that bits are quicker.
constexpr int kMostByteCells = 200'000;
constexpr int kFields = 8;  // a to f, then the fixed point.

using FieldTable = std::array<std::array<float, kMaxKernelMaps>, kFields>;

/// The ways to pick a coefficient for each lane, from the quickest to the most general.
struct ByShuffle {
  static HWY_INLINE Whole key(Whole map) {
    const auto first_byte =
        hn::TableLookupBytes(hn::ShiftLeft<2>(map), hn::LoadDup128(kInts, kSpread.data()));
    return first_byte + hn::Set(kInts, 0x03020100);
  }
  static HWY_INLINE Real pick(const float* table, Whole key) {
    return hn::BitCast(
        kFloats, hn::TableLookupBytes(hn::BitCast(kInts, hn::LoadDup128(kFloats, table)), key));
  }
  alignas(16) static constexpr std::array<std::int32_t, 4> kSpread{0, 0x04040404, 0x08080808,
                                                                   0x0C0C0C0C};
};

/// Several shuffles, of which all but one give 0. Where a permute sees only eight floats, this is
/// quicker than two permutes and a blend.
template <std::size_t Shuffles>
struct ByShuffles {
  using Key = std::array<hn::Vec<decltype(kBytes)>, Shuffles>;
  static HWY_INLINE Key key(Whole map) {
    const auto bytes = hn::BitCast(kBytes, ByShuffle::key(map));
    Key parts;
    // x86 reads an index's low four bits, and gives 0 if its top bit is set.
    for (std::size_t part = 0; part < Shuffles; ++part)
      parts[part] = hn::SaturatedAdd(bytes - hn::Set(kBytes, 16 * part), hn::Set(kBytes, 0x70));
    return parts;
  }
  static HWY_INLINE Real pick(const float* table, const Key& key) {
    auto picked = hn::Zero(kBytes);
    for (std::size_t part = 0; part < Shuffles; ++part) {
      const auto floats = hn::LoadDup128(kFloats, table + part * kShuffleFloats);
      picked |= hn::TableLookupBytesOr0(hn::BitCast(kBytes, floats), key[part]);
    }
    return hn::BitCast(kFloats, picked);
  }
};

template <std::size_t Vectors>
struct ByPermute {
  static HWY_INLINE Whole key(Whole map) { return map; }
  static HWY_INLINE Real pick(const float* table, Whole map) {
    const auto lane = hn::IndicesFromVec(kFloats, hn::And(map, hn::Set(kInts, kLanes - 1)));
    Real picked = hn::TableLookupLanes(hn::Load(kFloats, table), lane);
    for (std::size_t part = 1; part < Vectors; ++part) {
      const auto beyond =
          hn::RebindMask(kFloats, map > hn::Set(kInts, static_cast<int>(part * kLanes) - 1));
      picked = hn::IfThenElse(
          beyond, hn::TableLookupLanes(hn::Load(kFloats, table + part * kLanes), lane), picked);
    }
    return picked;
  }
};

struct ByGather {
  static HWY_INLINE Whole key(Whole map) { return map; }
  static HWY_INLINE Real pick(const float* table, Whole map) {
    return hn::GatherIndex(kFloats, table, map);
  }
};

HWY_INLINE void choose_maps(std::span<const KernelMap> maps, const std::int16_t* draws,
                            std::int16_t* chosen) {
  constexpr std::size_t kStep = 2 * kLanes;
  constexpr std::size_t kHeld = 4;
  for (std::size_t at = 0; at < kBurstPoints; at += kHeld * kStep) {
    std::array<hn::Vec<decltype(kShorts)>, kHeld> counts;
    counts.fill(hn::Zero(kShorts));
    for (const KernelMap& map : maps.subspan(1)) {
      const auto below = hn::Set(kShorts, static_cast<std::int16_t>(map.first_draw - 1));
      for (std::size_t part = 0; part < kHeld; ++part) {
        counts[part] -=
            hn::VecFromMask(kShorts, hn::LoadU(kShorts, draws + at + part * kStep) > below);
      }
    }
    for (std::size_t part = 0; part < kHeld; ++part)
      hn::Store(counts[part], kShorts, chosen + at + part * kStep);
  }
}

/// detail::nearest_line, less the final subtraction.
HWY_INLINE Whole rounded_bits(Real coordinate, Real last) {
#if HWY_ARCH_X86  // Its maximum returns the second operand for NaN, as the scalar code does.
  const Real positive = hn::Max(coordinate, hn::Zero(kFloats));
#else
  const Real positive = hn::IfThenElseZero(coordinate > hn::Zero(kFloats), coordinate);
#endif
  return hn::BitCast(kInts, hn::Min(positive, last) + hn::Set(kFloats, kRounder));
}

/// detail::cell_of.
class CellFinder {
 public:
  explicit CellFinder(const Grid& grid)
      : last_column_(hn::Set(kFloats, static_cast<float>(grid.width - 1))),
        last_row_(hn::Set(kFloats, static_cast<float>(grid.height - 1))),
        stride_(hn::Set(kInts, grid.stride)),
        bias_(hn::Set(kInts, kRounderBits) * (stride_ + hn::Set(kInts, 1))) {}

  HWY_INLINE Whole operator()(Real x, Real y) const {
    return rounded_bits(y, last_row_) * stride_ + rounded_bits(x, last_column_) - bias_;
  }

 private:
  Real last_column_, last_row_;
  Whole stride_, bias_;
};

/// Calls `visit(cells, maps, first_point, first_step)` for each burst of points, in order.
template <class Picker, class Visit>
HWY_INLINE void play_with(const Game& game, const FieldTable& table, const Visit& visit) {
  const CellFinder cells_at(game.grid);
  HWY_ALIGN std::array<std::int16_t, kBurstPoints> chosen;
  HWY_ALIGN std::array<std::int32_t, kBurstPoints> cells;
  const auto key_at = [&](std::size_t at) HWY_ATTR {
    return Picker::key(
        hn::PromoteTo(kInts, hn::Load(hn::Rebind<std::int16_t, decltype(kInts)>(), &chosen[at])));
  };
  std::array<Real, kTeamVectors> x{};
  std::array<Real, kTeamVectors> y{};
  std::uint32_t step = 0;
  for (std::uint32_t point = 0; point < game.walk.points(); point += kBurstPoints) {
    choose_maps(game.maps, game.draws + point, chosen.data());
    for (std::size_t part = 0; step == 0 && part < kTeamVectors; ++part) {
      x[part] = Picker::pick(table[6].data(), key_at(part * kLanes));
      y[part] = Picker::pick(table[7].data(), key_at(part * kLanes));
    }
    for (std::size_t row = 0; row < kBurstPoints; row += kTeamSize) {
      HWY_UNROLL(4)
      for (std::size_t part = 0; part < kTeamVectors; ++part) {
        const auto key = key_at(row + part * kLanes);
        const auto field = [&](int index)
                               HWY_ATTR { return Picker::pick(table[index].data(), key); };
        const Real next_x = hn::MulAdd(field(0), x[part], hn::MulAdd(field(1), y[part], field(4)));
        y[part] = hn::MulAdd(field(2), x[part], hn::MulAdd(field(3), y[part], field(5)));
        x[part] = next_x;
        hn::Store(cells_at(next_x, y[part]), kInts, &cells[row + part * kLanes]);
      }
    }
    visit(cells.data(), chosen.data(), point, step);
    step = step + kDrawsPerBlock < game.walk.steps ? step + kDrawsPerBlock : 0;
  }
}

template <class Visit>
HWY_INLINE void play(const Game& game, const Visit& visit) {
  HWY_ALIGN FieldTable table{};
  for (std::size_t index = 0; index < game.maps.size(); ++index) {
    const KernelMap& m = game.maps[index];
    const std::array<float, kFields> fields{m.a, m.b, m.c, m.d, m.e, m.f, m.fixed_x, m.fixed_y};
    for (int field = 0; field < kFields; ++field) table[field][index] = fields[field];
  }
  if (game.maps.size() <= kShuffleFloats) return play_with<ByShuffle>(game, table, visit);
  if (game.maps.size() <= kLanes) return play_with<ByPermute<1>>(game, table, visit);
  if constexpr (HWY_TARGET == HWY_AVX2) {
    if (game.maps.size() <= 3 * kShuffleFloats) return play_with<ByShuffles<3>>(game, table, visit);
  }
  if (game.maps.size() <= 2 * kLanes) return play_with<ByPermute<2>>(game, table, visit);
  play_with<ByGather>(game, table, visit);
}

/// A plain store to a map of bytes is cheaper than setting a bit, while the map stays in the cache.
/// Each thread has one, which is blank between drawings.
std::uint8_t* blank_bytes(const Grid& grid) {
  thread_local std::vector<std::uint8_t> bytes;
  bytes.resize(std::max<std::size_t>(bytes.size(), grid.cells()));
  return bytes.data();
}

/// StoreMaskBits may write eight bytes, so the drawing needs two words to spare.
void move_to_bits(const Grid& grid, std::uint8_t* bytes, std::uint32_t* drawing) {
  auto* const bits = reinterpret_cast<std::uint8_t*>(drawing);
  const auto cells = static_cast<std::size_t>(grid.cells());
  for (std::size_t at = 0; at < cells; at += hn::Lanes(kBytes)) {
    hn::StoreMaskBits(kBytes, hn::MaskFromVec(hn::LoadU(kBytes, bytes + at)), bits + at / 8);
    hn::StoreU(hn::Zero(kBytes), kBytes, bytes + at);
  }
}

void draw_copy(const Grid& grid, const FieldMap& map, std::span<const FieldPoint> points,
               std::uint32_t* drawing) {
  std::uint8_t* const bytes = blank_bytes(grid);
  const CellFinder cells_at(grid);
  const auto row = [](float along_x, float along_y, float shift, Real x, Real y) HWY_ATTR {
    return hn::MulAdd(hn::Set(kFloats, along_x), x,
                      hn::MulAdd(hn::Set(kFloats, along_y), y, hn::Set(kFloats, shift)));
  };
  HWY_ALIGN std::array<std::int32_t, kLanes> cells;
  for (; points.size() >= kLanes; points = points.subspan(kLanes)) {
    Real x;
    Real y;
    hn::LoadInterleaved2(kFloats, &points[0].x, x, y);
    hn::Store(cells_at(row(map.a, map.b, map.e, x, y), row(map.c, map.d, map.f, x, y)), kInts,
              cells.data());
    for (const std::int32_t cell : cells) bytes[cell] = 0xFF;
  }
  for (auto [x, y] : points) {
    advance(map, x, y);
    bytes[cell_of(grid, x, y)] = 0xFF;
  }
  move_to_bits(grid, bytes, drawing);
}

/// Calls `plot(cell)` for every point, and counts the colour hits of the last ones.
template <class Plot>
HWY_INLINE void draw(const Game& game, const Canvas& canvas, std::uint32_t* hits, Plot plot) {
  const std::uint32_t first_sampled = game.walk.steps - (hits != nullptr ? kColorSteps : 0);
  // With a column for the background, counting needs no branch.
  const std::size_t labels = canvas.clusters + 1;
  std::vector<std::uint32_t> tally(hits != nullptr ? game.maps.size() * labels : 0);
  play(game, [&, plot](const std::int32_t* cells, const std::int16_t* maps, std::uint32_t /*point*/,
                       std::uint32_t step) HWY_ATTR {
    HWY_UNROLL(16)
    for (std::size_t at = 0; at < kBurstPoints; ++at) plot(static_cast<std::uint32_t>(cells[at]));
    for (std::size_t at = 0; step >= first_sampled && at < kBurstPoints; ++at)
      ++tally[maps[at] * labels + canvas.labels[cells[at]]];
  });
  for (std::size_t at = 0; at < tally.size(); ++at) {
    if (at % labels != 0) *hits++ += tally[at];
  }
}

void plot(const Game& game, const Canvas& canvas, std::uint32_t* hits, std::uint32_t* drawing) {
  if (HWY_TARGET == HWY_AVX2 && game.grid.cells() > kMostByteCells) {
    std::fill_n(drawing, game.grid.words(), 0);
    return draw(game, canvas, hits, [drawing](std::uint32_t cell) HWY_ATTR {
      drawing[cell / kWordBits] |= 1U << (cell % kWordBits);
    });
  }
  std::uint8_t* const bytes = blank_bytes(game.grid);
  draw(game, canvas, hits, [bytes](std::uint32_t cell) { bytes[cell] = 0xFF; });
  move_to_bits(game.grid, bytes, drawing);
}

/// Points come in the order of their numbers, so the last store is the highest.
void trace(const Game& game, std::uint32_t* owners) {
  play(game, [owners](const std::int32_t* cells, const std::int16_t* /*maps*/, std::uint32_t point,
                      std::uint32_t /*step*/) {
    HWY_UNROLL(16)
    for (std::uint32_t at = 0; at < kBurstPoints; ++at) owners[cells[at]] = point + at + 1;
  });
}

void count_points(const Game& game, const std::uint8_t* tints, std::uint32_t* words) {
  std::array<std::uint32_t, kMaxKernelMaps> bits{};
  std::transform(tints, tints + game.maps.size(), bits.begin(), tint_bit);
  play(game, [words, &bits](const std::int32_t* cells, const std::int16_t* maps,
                            std::uint32_t /*point*/, std::uint32_t /*step*/) {
    HWY_UNROLL(8)
    for (std::uint32_t at = 0; at < kBurstPoints; ++at)
      words[cells[at]] = (words[cells[at]] + 1) | bits[maps[at]];
  });
}

/// By a table of the map that each draw chooses after each map. A team's look-ups overlap.
void follow_rule(const Game& game, const RuleRow* rule, std::int16_t* draws) {
  const auto count = static_cast<int>(game.maps.size());
  thread_local std::vector<std::uint8_t> choices;
  choices.resize(game.maps.size() * kDrawRange);
  std::uint8_t* const table = choices.data();
  for (int last = 0; last < count; ++last) {
    for (int map = 0; map < count; ++map)
      std::fill(table + last * kDrawRange + rule[last][map],
                table + last * kDrawRange + (map + 1 < count ? rule[last][map + 1] : kDrawRange),
                map);
  }
  const std::int16_t apart = ruled_draw(1, count);
  const std::int16_t* given = game.draws;
  for (std::uint32_t first = 0; first < game.walk.walkers; first += kTeamSize) {
    std::array<int, kTeamSize> lasts;
    for (std::uint32_t walker = 0; walker < kTeamSize; ++walker)
      lasts[walker] = static_cast<int>(first + walker) % count;
    for (std::uint32_t step = 0; step < game.walk.steps; ++step) {
      for (int& last : lasts) {
        last = table[last * kDrawRange + *given++];
        *draws++ = static_cast<std::int16_t>(last * apart);
      }
    }
  }
}
