// The chaos game for pictures that people look at, as every back end must compute it: any number of
// maps, any zoom, and colours. developing.hpp turns its sums into pixels.
//
// A zoom would waste nearly every point, so the host finds the compositions of maps whose copies
// meet the view, and shares out the points among them. Only those need double precision.
#pragma once

#include <algorithm>

#include "ifsfit/detail/affine.hpp"
#include "ifsfit/detail/philox.hpp"

namespace ifsfit::detail {

inline constexpr int kPaletteColors = 256;
inline constexpr std::uint32_t kStepsPerWalker = 256;
/// Walkers share their starts, and draw nothing until they have parted.
inline constexpr std::uint32_t kUnseenSteps = 12;
inline constexpr std::uint32_t kWalkerBlocks = (kUnseenSteps + kStepsPerWalker) / 4;
/// A mark has 1 + its point's outermost map in these low bits, and a random rank above them.
inline constexpr int kOwnerBits = 13;

inline constexpr std::uint32_t kAlwaysPasses = 128;

/// Red, green and blue from 0 to 255, or a place on the palette first.
using Tint = std::array<float, 3>;

/// A map that moves a point and its tint.
struct alignas(8) TintedMap {
  FieldMap map;
  float keep;  ///< Of the tint, before `add` is added.
  Tint add;
};

/// A slot of Walker's alias method.
struct MapChoice {
  std::uint32_t limit;
  std::array<std::uint16_t, 2> maps;
};

struct WalkerStart {
  FieldPoint place;
  Tint tint;
  std::uint32_t last_map;
};

struct ViewCopy {
  TintedMap to_samples;
  std::uint64_t end;  ///< It takes the points from the last copy's end to this one.
  std::uint32_t owner, innermost;
};

/// What each sample gathers.
enum class Gathering : std::int32_t {
  kMarks,    ///< The highest mark, in 32 bits.
  kCounts,   ///< Its points, in 64 bits.
  kColors,   ///< Those and the sums of their red, green and blue.
  kPalette,  ///< The same, of colours that are looked up.
};

struct SceneView {
  int width, height;  ///< In samples.
  int map_count, start_count, copy_count;
  std::uint64_t seed;
  const TintedMap* maps;
  const MapChoice* choices;  ///< With a rule, a row for each last map.
  /// Null without a rule. After map j, a copy whose innermost map is i keeps a point if a random
  /// number below kAlwaysPasses is less than `passes[j][i]`.
  const std::uint8_t* passes;
  const WalkerStart* starts;
  const ViewCopy* copies;
  const std::uint32_t* palette;  ///< Red is in the lowest byte.
};

IFSFIT_SHARED int copy_holding(const SceneView& scene, std::uint64_t point) {
  int low = 0;
  for (int high = scene.copy_count - 1; low < high;) {
    const int middle = (low + high) / 2;
    if (scene.copies[middle].end > point) {
      high = middle;
    } else {
      low = middle + 1;
    }
  }
  return low;
}

template <Gathering Kind>
IFSFIT_SHARED Tint tinted(const TintedMap& map, Tint tint) {
  if (Kind == Gathering::kColors || Kind == Gathering::kPalette)
    tint[0] = fmaf(map.keep, tint[0], map.add[0]);
  if (Kind == Gathering::kColors)
    tint = {tint[0], fmaf(map.keep, tint[1], map.add[1]), fmaf(map.keep, tint[2], map.add[2])};
  return tint;
}

/// As whole numbers, negative floats and NaN are larger than any positive one.
IFSFIT_SHARED std::uint32_t order_of(float value) {
  return static_cast<std::uint32_t>(bits_of(value));
}

/// The orders of a scene's width and height.
struct SceneEnds {
  std::uint32_t x, y;
};

template <Gathering Kind, class Sink>
IFSFIT_SHARED void gather_point(const SceneView& scene, SceneEnds ends, const ViewCopy& copy,
                                const WalkerStart& walker, std::uint64_t point, Sink& sink) {
  const FieldPoint at = image_of(copy.to_samples.map, walker.place);
  if (order_of(at.x) >= ends.x || order_of(at.y) >= ends.y) return;
  const auto sample =
      static_cast<unsigned>(static_cast<int>(at.y) * scene.width + static_cast<int>(at.x));
  const Tint tint = tinted<Kind>(copy.to_samples, walker.tint);
  const auto whole = [](float value) {
    return static_cast<std::uint32_t>(static_cast<int>(value));
  };
  if constexpr (Kind == Gathering::kMarks) {
    constexpr std::uint32_t kGoldenStep = 0x9E3779B1;
    sink.mark(sample, static_cast<std::uint32_t>(point) * kGoldenStep >> kOwnerBits << kOwnerBits |
                          copy.owner);
  } else if constexpr (Kind == Gathering::kCounts) {
    sink.count(sample);
  } else if constexpr (Kind == Gathering::kColors) {
    sink.add(sample,
             whole(tint[0] + 0.5F) | whole(tint[1] + 0.5F) << 8 | whole(tint[2] + 0.5F) << 16);
  } else {
    sink.add(sample, scene.palette[std::min<std::uint32_t>(whole(tint[0]), kPaletteColors - 1)]);
  }
}

IFSFIT_SHARED PhiloxBlock walker_draws(std::uint64_t seed, std::uint32_t walker,
                                       std::uint32_t block) {
  return philox({block, walker, 0, 0}, seed);
}

/// Gives `sink` the points of one walker, and asks it for each block of the walker's draws. A scene
/// that `IsPlain` has no rule, so a choice need not wait for the last.
template <Gathering Kind, bool IsPlain = false, class Sink>
IFSFIT_SHARED void walk_scene(const SceneView& scene, std::uint32_t number, Sink& sink) {
  WalkerStart walker = scene.starts[number % scene.start_count];
  std::uint64_t point = std::uint64_t{number} * kStepsPerWalker;
  const std::uint64_t end = scene.copies[scene.copy_count - 1].end;
  const ViewCopy* next_copy = scene.copies + copy_holding(scene, point);
  ViewCopy copy = *next_copy++;
  const SceneEnds ends{order_of(static_cast<float>(scene.width)),
                       order_of(static_cast<float>(scene.height))};
  const bool has_rule = !IsPlain && scene.passes != nullptr;
  for (std::uint32_t block = 0; block < kWalkerBlocks; ++block) {
    const PhiloxBlock words = sink.draws(number, block);
    IFSFIT_UNROLLED
    for (const std::uint32_t word : words) {
      const std::uint64_t scaled =
          std::uint64_t{word} * static_cast<std::uint32_t>(scene.map_count);
      const MapChoice& choice =
          scene.choices[(has_rule ? walker.last_map * scene.map_count : 0) + (scaled >> 32)];
      walker.last_map = choice.maps[static_cast<std::uint32_t>(scaled) > choice.limit ? 1 : 0];
      const TintedMap& map = scene.maps[walker.last_map];
      walker.place = image_of(map.map, walker.place);
      walker.tint = tinted<Kind>(map, walker.tint);
      if (block < kUnseenSteps / 4) continue;
      if (point == copy.end) {
        if (point == end) return;
        copy = *next_copy++;
      }
      if (!has_rule ||
          word % kAlwaysPasses < scene.passes[walker.last_map * scene.map_count + copy.innermost])
        gather_point<Kind>(scene, ends, copy, walker, point, sink);
      ++point;
    }
  }
}

}  // namespace ifsfit::detail
