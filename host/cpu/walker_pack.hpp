// detail::walk_scene for eight walkers at once, one in each lane of a vector, with the same bits.
#pragma once

#include "ifsfit/detail/rendering.hpp"

namespace ifsfit::packs {

inline constexpr int kLanes = 8;
using Floats = float __attribute__((vector_size(4 * kLanes)));
using Ints = std::int32_t __attribute__((vector_size(4 * kLanes)));
using Words = std::uint32_t __attribute__((vector_size(4 * kLanes)));

/// For each step, a word for each lane.
using Draws =
    std::array<std::array<std::uint32_t, kLanes>, detail::kUnseenSteps + detail::kStepsPerWalker>;

IFSFIT_SHARED Floats fused(Floats a, Floats b, Floats c) {
  Floats sum{};
  for (int lane = 0; lane < kLanes; ++lane) sum[lane] = fmaf(a[lane], b[lane], c[lane]);
  return sum;
}

template <class Vector>
IFSFIT_SHARED Vector picked(Vector table, Words places) {
#ifdef __clang__
  Vector chosen{};
  for (int lane = 0; lane < kLanes; ++lane) chosen[lane] = table[places[lane]];
  return chosen;
#else
  return __builtin_shuffle(table, places);
#endif
}

IFSFIT_SHARED Words whole(Floats values) {
  return __builtin_convertvector(__builtin_convertvector(values, Ints), Words);
}

struct Points {
  Floats x, y, red, green, blue;
};

/// A detail::TintedMap in each lane.
struct Maps {
  Floats a, b, c, d, e, f, keep, red, green, blue;
};

IFSFIT_SHARED void put(const detail::TintedMap& map, int lane, Maps& maps) {
  maps.a[lane] = map.map.a;
  maps.b[lane] = map.map.b;
  maps.c[lane] = map.map.c;
  maps.d[lane] = map.map.d;
  maps.e[lane] = map.map.e;
  maps.f[lane] = map.map.f;
  maps.keep[lane] = map.keep;
  maps.red[lane] = map.add[0];
  maps.green[lane] = map.add[1];
  maps.blue[lane] = map.add[2];
}

IFSFIT_SHARED Points moved(const Maps& m, const Points& p) {
  return {fused(m.a, p.x, fused(m.b, p.y, m.e)), fused(m.c, p.x, fused(m.d, p.y, m.f)),
          fused(m.keep, p.red, m.red), fused(m.keep, p.green, m.green),
          fused(m.keep, p.blue, m.blue)};
}

/// A code of up to eight maps, with its alias table.
struct Table {
  Maps maps;
  Words limits, below, above;
  std::uint32_t count;
};

IFSFIT_SHARED Maps chosen_by(Words words, const Table& table) {
  // The high half of each product, without numbers of 64 bits.
  const Words slots = ((words >> 16) * table.count + ((words & 0xFFFF) * table.count >> 16)) >> 16;
  const Words at = words * table.count > picked(table.limits, slots) ? picked(table.above, slots)
                                                                     : picked(table.below, slots);
  const Maps& m = table.maps;
  return {picked(m.a, at),     picked(m.b, at),   picked(m.c, at),    picked(m.d, at),
          picked(m.e, at),     picked(m.f, at),   picked(m.keep, at), picked(m.red, at),
          picked(m.green, at), picked(m.blue, at)};
}

/// Whether the walkers from `first` on can go as a pack: each must stay within one copy.
inline bool can_walk(const detail::SceneView& scene, std::uint32_t first) {
  if (scene.passes != nullptr || scene.map_count > kLanes) return false;
  for (std::uint64_t walker = first; walker < first + kLanes; ++walker) {
    const std::uint64_t point = walker * detail::kStepsPerWalker;
    if (scene.copies[detail::copy_holding(scene, point)].end < point + detail::kStepsPerWalker)
      return false;
  }
  return true;
}

template <detail::Gathering Kind, class Sink>
IFSFIT_SHARED void gather(const detail::SceneView& scene, const Points& at, Sink& sink) {
  const auto is_below = [](Floats values, int end) {
    return __builtin_bit_cast(Words, values) < detail::order_of(static_cast<float>(end));
  };
  const Ints inside = is_below(at.x, scene.width) & is_below(at.y, scene.height);
  const Words samples = whole(at.y) * static_cast<std::uint32_t>(scene.width) + whole(at.x);
  Words colors = whole(at.red + 0.5F) | whole(at.green + 0.5F) << 8 | whole(at.blue + 0.5F) << 16;
  if constexpr (Kind == detail::Gathering::kPalette) {
    const Words last = Words{} + (detail::kPaletteColors - 1);
    colors = whole(at.red) < last ? whole(at.red) : last;
  }
  IFSFIT_UNROLLED
  for (int lane = 0; lane < kLanes; ++lane) {
    if (inside[lane] == 0) continue;
    if constexpr (Kind == detail::Gathering::kCounts) sink.count(samples[lane]);
    if constexpr (Kind == detail::Gathering::kColors) sink.add(samples[lane], colors[lane]);
    if constexpr (Kind == detail::Gathering::kPalette)
      sink.add(samples[lane], scene.palette[colors[lane]]);
  }
}

template <detail::Gathering Kind, class Sink>
IFSFIT_SHARED void walk(const detail::SceneView& scene, std::uint32_t first, const Draws& draws,
                        Sink& sink) {
  Table table{.count = static_cast<std::uint32_t>(scene.map_count)};
  for (int map = 0; map < scene.map_count; ++map) {
    put(scene.maps[map], map, table.maps);
    table.limits[map] = scene.choices[map].limit;
    table.below[map] = scene.choices[map].maps[0];
    table.above[map] = scene.choices[map].maps[1];
  }
  Maps copies{};
  Points starts{};
  for (int lane = 0; lane < kLanes; ++lane) {
    const std::uint64_t walker = first + lane;
    const int copy = detail::copy_holding(scene, walker * detail::kStepsPerWalker);
    put(scene.copies[copy].to_samples, lane, copies);
    const detail::WalkerStart& start = scene.starts[walker % scene.start_count];
    starts.x[lane] = start.place.x;
    starts.y[lane] = start.place.y;
    starts.red[lane] = start.tint[0];
    starts.green[lane] = start.tint[1];
    starts.blue[lane] = start.tint[2];
  }
  Points points = starts;
  for (std::size_t step = 0; step < draws.size(); ++step) {
    points = moved(chosen_by(__builtin_bit_cast(Words, draws[step]), table), points);
    if (step >= detail::kUnseenSteps) gather<Kind>(scene, moved(copies, points), sink);
  }
}

}  // namespace ifsfit::packs
