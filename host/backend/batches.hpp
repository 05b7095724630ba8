// What goes into a back end, and what comes out.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "backend/canvas.hpp"
#include "ifsfit/detail/correlation.hpp"
#include "ifsfit/detail/descent.hpp"
#include "ifsfit/detail/registration.hpp"
#include "ifsfit/detail/traces.hpp"
#include "model/code.hpp"

namespace ifsfit {

using detail::Counts;
using detail::Walk;

/// About `points` points, from a number of walkers that depends on nothing else.
Walk make_walk(std::uint64_t seed, std::int64_t points);

/// A population of codes with unequal map counts, laid end to end.
struct CodeBatch {
  std::vector<detail::KernelMap> maps;
  std::vector<std::uint32_t> offsets{0};
  std::vector<detail::RuleRow> rules;  ///< For each map, unless no code has a rule.

  /// The probabilities must sum to 1. `to_cells` leads from the code's plane to the grid. Either
  /// all codes have a rule or none has, and under a rule each map must follow one and lead to one.
  void add(const Code& code, const Affine& to_cells, const Rule& rule = {});

  CodeBatch part(std::size_t first, std::size_t count) const;
  std::size_t size() const { return offsets.size() - 1; }
  std::span<const detail::KernelMap> operator[](std::size_t index) const {
    return std::span(maps).subspan(offsets[index], offsets[index + 1] - offsets[index]);
  }
};

enum class ColorHits { kSkip, kCount };

struct Scores {
  std::vector<Counts> counts;
  /// For each map of the batch and then each cluster, how many sampled points landed on it.
  std::vector<std::uint32_t> hits;
  /// For each drawing, a bit for each probe, in whole words.
  std::vector<std::uint32_t> probed;

  static auto vectors(auto& own) { return std::tie(own.counts, own.hits, own.probed); }
};

inline int words_for(std::span<const std::int32_t> probes) {
  return detail::divide_up(static_cast<int>(probes.size()), detail::kWordBits);
}

struct RegistrationBatch {
  detail::Schedule schedule;
  std::vector<detail::FieldPoint> sources;  ///< `schedule.points()` points of the ink.
  std::vector<detail::FieldPoint> goals;    ///< Runs of as many, from what is to be covered.
  std::vector<detail::FieldMap> starts;     ///< Whole groups.
  std::vector<std::uint32_t> first_goal;    ///< Where each group's run begins.
};

/// Points to copy, and the cells of a canvas at which a copy is looked for. Like a canvas, it stays
/// on a device for as long as it lives.
struct ProbeField {
  CanvasPtr canvas;
  std::vector<detail::FieldPoint> points;
  std::vector<std::int32_t> probes = {};

  std::size_t bytes() const { return bytes_in(points, probes); }
  /// The image of all points under a map that leads to cells.
  detail::CopyRequest whole_copy(const Affine& map) const;
};
using ProbeFieldPtr = std::shared_ptr<const ProbeField>;

/// A picture's detail, and points whose copies are held against it; see detail/correlation.hpp.
struct CorrelationField {
  Grid grid;
  std::vector<std::int8_t> details;
  std::vector<detail::FieldPoint> points;  ///< A multiple of kPointsPerSum.

  std::size_t bytes() const { return bytes_in(details, points); }
};
using CorrelationFieldPtr = std::shared_ptr<const CorrelationField>;

/// A population of codes of unequal length, laid end to end, in the plane's own coordinates.
struct DescentBatch {
  detail::DescentPlan plan;
  std::vector<detail::WeightedMap> maps;
  std::vector<std::uint32_t> offsets{0};
  /// Is called in each pause, from any thread, and may throw to abandon the call.
  std::function<void()> on_pause = [] {};

  void add(const Code& code);
  DescentBatch part(std::size_t first, std::size_t count) const;
  std::size_t size() const { return offsets.size() - 1; }
  /// The step after which the descents first pause; they then do so after each. Long codes take
  /// seconds in all, which neither a user who has pressed Ctrl-C nor a display's watchdog allows.
  int first_pause() const;
};

struct Descents {
  std::vector<detail::WeightedMap> maps;  ///< Laid out as in the batch.
  std::vector<detail::Descended> results;

  static auto vectors(auto& own) { return std::tie(own.maps, own.results); }
};

/// In whole tiles.
std::size_t shifts_in(std::span<const detail::ShiftSearch> searches);

/// The most entries between two offsets.
int longest_code(std::span<const std::uint32_t> offsets);

inline Affine widened(const detail::FieldMap& m) { return {m.a, m.b, m.c, m.d, m.e, m.f}; }

inline detail::FieldPoint field_point(Point point) {
  return {static_cast<float>(point.x), static_cast<float>(point.y)};
}

inline detail::FieldMap field_map(const Affine& m) {
  const auto narrow = [](double value) { return static_cast<float>(value); };
  return {narrow(m.a), narrow(m.b), narrow(m.c), narrow(m.d), narrow(m.e), narrow(m.f)};
}

/// Palettes as the kernels read them: a run of bytes.
inline const std::uint8_t* channels_of(std::span<const Color> colors) {
  static_assert(sizeof(Color) == 3);
  return reinterpret_cast<const std::uint8_t*>(colors.data());
}

}  // namespace ifsfit
