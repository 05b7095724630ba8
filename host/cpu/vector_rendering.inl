// detail::walk_scene for a pack of walkers, one in each lane, with the same bits. Part of
// vector_routines.cpp.

namespace packs {

constexpr hn::FixedTag<float, kPackWalkers> kPackFloats;
constexpr hn::FixedTag<std::int32_t, kPackWalkers> kPackInts;
constexpr hn::FixedTag<std::uint32_t, kPackWalkers> kPackWords;
using Floats = hn::Vec<decltype(kPackFloats)>;
using Words = hn::Vec<decltype(kPackWords)>;

struct Points {
  Floats x, y, red, green, blue;
};

/// A TintedMap in each lane.
struct Maps {
  Floats a, b, c, d, e, f, keep, red, green, blue;
};

HWY_INLINE Words words_of(std::uint32_t value) { return hn::Set(kPackWords, value); }

HWY_INLINE Words whole(Floats values) {
  return hn::BitCast(kPackWords, hn::ConvertTo(kPackInts, values));
}

/// With `value_in(lane)` in each lane.
template <class Tag, class ValueIn>
HWY_INLINE auto packed(Tag tag, const ValueIn& value_in) {
  std::array<hn::TFromD<Tag>, kPackWalkers> values;
  for (int lane = 0; lane < kPackWalkers; ++lane) values[lane] = value_in(lane);
  return hn::LoadU(tag, values.data());
}

HWY_INLINE Maps packed_maps(const std::array<TintedMap, kPackWalkers>& maps) {
  const auto of = [&](float FieldMap::*number) HWY_ATTR {
    return packed(kPackFloats, [&](int lane) { return maps[lane].map.*number; });
  };
  const auto added = [&](int channel) HWY_ATTR {
    return packed(kPackFloats, [&](int lane) { return maps[lane].add[channel]; });
  };
  const Floats keep = packed(kPackFloats, [&](int lane) { return maps[lane].keep; });
  return {of(&FieldMap::a),
          of(&FieldMap::b),
          of(&FieldMap::c),
          of(&FieldMap::d),
          of(&FieldMap::e),
          of(&FieldMap::f),
          keep,
          added(0),
          added(1),
          added(2)};
}

HWY_INLINE Points moved(const Maps& m, const Points& p) {
  return {hn::MulAdd(m.a, p.x, hn::MulAdd(m.b, p.y, m.e)),
          hn::MulAdd(m.c, p.x, hn::MulAdd(m.d, p.y, m.f)), hn::MulAdd(m.keep, p.red, m.red),
          hn::MulAdd(m.keep, p.green, m.green), hn::MulAdd(m.keep, p.blue, m.blue)};
}

template <class Vector>
HWY_INLINE Vector picked(Vector table, Words places) {
  return hn::TableLookupLanes(table, hn::IndicesFromVec(hn::DFromV<Vector>(), places));
}

/// The code, a map to a lane, with its alias table.
struct Table {
  Maps maps;
  Words limits, below, above, count;
};

HWY_INLINE Maps chosen_by(Words words, const Table& table) {
  // The high half of each product, without numbers of 64 bits.
  const Words slots =
      hn::ShiftRight<16>(hn::ShiftRight<16>(words) * table.count +
                         hn::ShiftRight<16>((words & words_of(0xFFFF)) * table.count));
  const Words at = hn::IfThenElse(words * table.count > picked(table.limits, slots),
                                  picked(table.above, slots), picked(table.below, slots));
  const Maps& m = table.maps;
  return {picked(m.a, at),     picked(m.b, at),   picked(m.c, at),    picked(m.d, at),
          picked(m.e, at),     picked(m.f, at),   picked(m.keep, at), picked(m.red, at),
          picked(m.green, at), picked(m.blue, at)};
}

template <Gathering Kind>
HWY_INLINE void gather(const SceneView& scene, const Points& at, Notebook& notebook) {
  const auto is_below = [](Floats values, int end) HWY_ATTR {
    return hn::BitCast(kPackWords, values) < words_of(order_of(static_cast<float>(end)));
  };
  const auto rounded = [](Floats values)
                           HWY_ATTR { return whole(values + hn::Set(kPackFloats, 0.5F)); };
  std::uint8_t inside = 0;
  hn::StoreMaskBits(kPackWords, hn::And(is_below(at.x, scene.width), is_below(at.y, scene.height)),
                    &inside);
  std::array<std::uint32_t, kPackWalkers> samples;
  std::array<std::uint32_t, kPackWalkers> colors;
  hn::StoreU(whole(at.y) * words_of(scene.width) + whole(at.x), kPackWords, samples.data());
  hn::StoreU(Kind == Gathering::kPalette ? hn::Min(whole(at.red), words_of(kPaletteColors - 1))
                                         : rounded(at.red) | hn::ShiftLeft<8>(rounded(at.green)) |
                                               hn::ShiftLeft<16>(rounded(at.blue)),
             kPackWords, colors.data());
  IFSFIT_UNROLLED
  for (int lane = 0; lane < kPackWalkers; ++lane) {
    if ((inside >> lane & 1) == 0) continue;
    if constexpr (Kind == Gathering::kCounts) notebook.count(samples[lane]);
    if constexpr (Kind == Gathering::kColors) notebook.add(samples[lane], colors[lane]);
    if constexpr (Kind == Gathering::kPalette)
      notebook.add(samples[lane], scene.palette[colors[lane]]);
  }
}

template <Gathering Kind>
Notebook::Note* walk(SceneView scene, std::uint32_t first, const PackDraws& draws,
                     Notebook notebook) {
  std::array<TintedMap, kPackWalkers> maps{};
  std::array<MapChoice, kPackWalkers> choices{};
  std::copy_n(scene.maps, scene.map_count, maps.begin());
  std::copy_n(scene.choices, scene.map_count, choices.begin());
  const Table table{packed_maps(maps),
                    packed(kPackWords, [&](int lane) { return choices[lane].limit; }),
                    packed(kPackWords, [&](int lane) { return choices[lane].maps[0]; }),
                    packed(kPackWords, [&](int lane) { return choices[lane].maps[1]; }),
                    words_of(scene.map_count)};
  std::array<WalkerStart, kPackWalkers> starts;
  for (int lane = 0; lane < kPackWalkers; ++lane) {
    const std::uint64_t walker = first + lane;
    maps[lane] = scene.copies[copy_holding(scene, walker * kStepsPerWalker)].to_samples;
    starts[lane] = scene.starts[walker % scene.start_count];
  }
  const Maps copies = packed_maps(maps);
  const auto tints = [&](int channel) HWY_ATTR {
    return packed(kPackFloats, [&](int lane) { return starts[lane].tint[channel]; });
  };
  Points points{packed(kPackFloats, [&](int lane) { return starts[lane].place.x; }),
                packed(kPackFloats, [&](int lane) { return starts[lane].place.y; }), tints(0),
                tints(1), tints(2)};
  for (std::size_t step = 0; step < draws.size(); ++step) {
    points = moved(chosen_by(hn::LoadU(kPackWords, draws[step].data()), table), points);
    if (step >= kUnseenSteps) gather<Kind>(scene, moved(copies, points), notebook);
  }
  return notebook.next;
}

Notebook::Note* walk_pack(const SceneView& scene, Gathering kind, std::uint32_t first,
                          const PackDraws& draws, Notebook notebook) {
  if (kind == Gathering::kCounts) return walk<Gathering::kCounts>(scene, first, draws, notebook);
  if (kind == Gathering::kColors) return walk<Gathering::kColors>(scene, first, draws, notebook);
  return walk<Gathering::kPalette>(scene, first, draws, notebook);
}

}  // namespace packs
