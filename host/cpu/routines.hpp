// The work on one code, one group of starts or a few ranges, as plain loops and as vector code.
#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "backend/backend.hpp"
#include "cpu/rendering.hpp"

namespace ifsfit {

struct Game {
  Grid grid;
  std::span<const detail::KernelMap> maps;
  Walk walk;
  const std::int16_t* draws;
};

/// Routines::match takes this many ranges at a time, or fewer at the end.
inline constexpr int kRangesPerTask = 32;

struct Routines {
  std::string instructions;
  /// Fills a drawing as `draw_copy` does. `hits` is null, or zeroed for every map and cluster.
  void (*plot)(const Game& game, const Canvas& canvas, std::uint32_t* hits, std::uint32_t* drawing);

  /// `owners` is zeroed for every cell.
  void (*trace)(const Game& game, std::uint32_t* owners);
  /// Adds each point, and its map's tint, to its cell's word.
  void (*count_points)(const Game& game, const std::uint8_t* tints, std::uint32_t* cells);
  void (*color_errors)(std::span<const Color> palettes, std::span<const Color> wanted,
                       std::uint32_t* errors);
  void (*register_group)(const detail::NearestField& field, const RegistrationBatch& batch,
                         std::size_t group, detail::Registered* results);
  void (*match)(const MatchCall& batch, int first_range, int ranges, detail::DomainMatch* matches);

  /// Fills a drawing of one bit to a cell, which has two words to spare.
  void (*draw_copy)(const Grid& grid, const detail::FieldMap& map,
                    std::span<const detail::FieldPoint> points, std::uint32_t* drawing);
  void (*align_once)(const detail::TraceView& trace, const detail::AlignmentPlan& plan, int step,
                     const detail::AlignmentMemory& memory);
  void (*weigh)(const detail::TraceView& trace, const detail::WeighingPlan& plan,
                const detail::WeighingMemory& memory, detail::Weighing& result);
  void (*descend)(const detail::DensityView& target, const detail::DescentPlan& plan,
                  const detail::DescentMemory& memory, const detail::WeightedMap* code,
                  int most_steps, detail::WeightedMap* improved, detail::Descended& result);
  detail::Peak (*correlate)(const CorrelationField& field, const detail::ShiftSearch& search);
  /// Makes a ruled game's draws; the game's own are those of its walk.
  void (*follow_rule)(const Game& game, const detail::RuleRow* rule, std::int16_t* draws);
  /// Does the part of a pass that falls to the thread with this film.
  void (*liken)(const detail::Likening& work, detail::Pass pass, int film);
  /// Fills in the levels of one row.
  void (*escape_row)(detail::EscapeScene scene, int row, float* levels);
  PackWalk* walk_pack = nullptr;
};

void liken_plainly(const detail::Likening& work, detail::Pass pass, int film);

/// The oracle for tests and the baseline for benchmarks.
Routines plain_routines();

/// For the best instructions that this processor has; the plain ones if it has no fused
/// multiply-add, since nothing else would give the same bits.
Routines vector_routines();

/// Compares a finished drawing, one bit to a cell, with the canvas.
Counts count_drawing(const Canvas& canvas, const std::uint32_t* drawing);

/// Counts::stray alone.
std::uint32_t count_stray(const Canvas& canvas, const std::uint32_t* drawing);

}  // namespace ifsfit
