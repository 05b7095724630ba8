#include <vector>

#include "cpu/cloning.hpp"
#include "cpu/routines.hpp"

namespace ifsfit {
namespace {

using detail::kStartsPerGroup;

/// Calls `visit(cell, map, walker, step)` for every point.
template <class Visit>
IFSFIT_SHARED void play(const Game& game, const Visit& visit) {
  const Grid grid = game.grid;
  const Walk walk = game.walk;
  const detail::KernelMap* maps = game.maps.data();
  const auto count = static_cast<int>(game.maps.size());
  for (std::uint32_t walker = 0; walker < walk.walkers; ++walker) {
    const std::int16_t* draw = game.draws + walk.point(walker, 0);
    const detail::KernelMap& first = maps[detail::choose_map(maps, count, *draw)];
    float x = first.fixed_x;
    float y = first.fixed_y;
    for (std::uint32_t step = 0; step < walk.steps; ++step, draw += detail::kTeamSize) {
      const int map = detail::choose_map(maps, count, *draw);
      detail::advance(maps[map], x, y);
      visit(detail::cell_of(grid, x, y), map, walker, step);
    }
  }
}

IFSFIT_CLONED_FOR("fma")
void plot(const Game& game, const Canvas& canvas, std::uint32_t* hits, std::uint32_t* drawing) {
  std::fill_n(drawing, game.grid.words(), 0);
  const std::uint32_t first_sampled = game.walk.steps - (hits != nullptr ? detail::kColorSteps : 0);
  play(game, [&](unsigned cell, int map, std::uint32_t /*walker*/, std::uint32_t step) {
    drawing[cell / detail::kWordBits] |= 1U << (cell % detail::kWordBits);
    if (step >= first_sampled && canvas.labels[cell] != 0) {
      ++hits[map * canvas.clusters + canvas.labels[cell] - 1];
    }
  });
}

IFSFIT_CLONED_FOR("fma")
void draw_copy(const Grid& grid, const detail::FieldMap& map,
               std::span<const detail::FieldPoint> points, std::uint32_t* drawing) {
  std::fill_n(drawing, grid.words(), 0);
  for (auto [x, y] : points) {
    detail::advance(map, x, y);
    const unsigned cell = detail::cell_of(grid, x, y);
    drawing[cell / detail::kWordBits] |= 1U << (cell % detail::kWordBits);
  }
}

IFSFIT_CLONED_FOR("fma")
void trace(const Game& game, std::uint32_t* owners) {
  play(game, [&game, owners](int cell, int /*map*/, std::uint32_t walker, std::uint32_t step) {
    owners[cell] = std::max(owners[cell], game.walk.point(walker, step) + 1);
  });
}

IFSFIT_CLONED_FOR("fma")
void count_points(const Game& game, const std::uint8_t* tints, std::uint32_t* cells) {
  play(game, [tints, cells](int cell, int map, std::uint32_t /*walker*/, std::uint32_t /*step*/) {
    cells[cell] = (cells[cell] + 1) | detail::tint_bit(tints[map]);
  });
}

void color_errors(std::span<const Color> palettes, std::span<const Color> wanted,
                  std::uint32_t* errors) {
  for (std::size_t first = 0; first < palettes.size(); first += wanted.size()) {
    *errors++ = detail::palette_distance(channels_of(palettes.subspan(first)), channels_of(wanted),
                                         static_cast<int>(wanted.size_bytes()));
  }
}

IFSFIT_CLONED_FOR("fma")
void register_group(const detail::NearestField& field, const RegistrationBatch& batch,
                    std::size_t group, detail::Registered* results) {
  for (std::size_t index = group * kStartsPerGroup; index < (group + 1) * kStartsPerGroup;
       ++index) {
    results[index] =
        detail::scalar::register_start(field, batch.schedule, batch.sources.data(),
                                       &batch.goals[batch.first_goal[group]], batch.starts[index]);
  }
}

void match(const MatchCall& batch, int first_range, int ranges, detail::DomainMatch* matches) {
  for (int range = first_range; range < first_range + ranges; ++range) {
    for (int first = 0; first < detail::kMatchesPerRange; ++first) {
      matches[range * detail::kMatchesPerRange + first] =
          detail::best_in_class(&batch.ranges[static_cast<std::size_t>(range) * batch.samples],
                                batch.samples, batch.domains.data(), batch.domain_count(), first);
    }
  }
}

detail::Peak correlate(const CorrelationField& field, const detail::ShiftSearch& search) {
  std::vector<int> cells;
  for (const detail::FieldPoint point : field.points)
    cells.push_back(detail::first_cell(field.grid, search, point));
  detail::Peak best;
  for (int top = 0; top < search.rows; top += detail::kTileRows) {
    for (int column = 0; column < search.columns; ++column)
      best.key = std::max(best.key,
                          detail::column_peak(field.details.data(), field.grid.stride, cells.data(),
                                              static_cast<int>(cells.size()), search, column, top));
  }
  return best;
}

void follow_rule(const Game& game, const detail::RuleRow* rule, std::int16_t* draws) {
  for (std::uint32_t walker = 0; walker < game.walk.walkers; ++walker)
    detail::follow_rule(game.walk, rule, static_cast<int>(game.maps.size()), walker, draws);
}

IFSFIT_CLONED_FOR("fma")
void escape_row(detail::EscapeScene scene, int row, float* levels) {
  for (int column = 0; column < scene.width; ++column)
    levels[column] = detail::escape_level(scene, column, row);
}

namespace plain_team {

using namespace detail;
using namespace detail::one_thread;
using namespace detail::plain_eights;

#include "ifsfit/detail/lone_crew.inl"
#include "ifsfit/detail/team_steps.inl"

}  // namespace plain_team

// Flattened, so that the copies for processors with FMA hold all of the work.
IFSFIT_CLONED_FOR("fma")
__attribute__((flatten)) void align_once(const detail::TraceView& trace,
                                         const detail::AlignmentPlan& plan, int step,
                                         const detail::AlignmentMemory& memory) {
  plain_team::align_once(trace, plan, step, memory);
}

IFSFIT_CLONED_FOR("fma")
__attribute__((flatten)) void descend(const detail::DensityView& target,
                                      const detail::DescentPlan& plan,
                                      const detail::DescentMemory& memory,
                                      const detail::WeightedMap* code, int most_steps,
                                      detail::WeightedMap* improved, detail::Descended& result) {
  plain_team::descend(target, plan, memory, code, most_steps, improved, result);
}

}  // namespace

IFSFIT_CLONED_FOR("popcnt")
Counts count_drawing(const Canvas& canvas, const std::uint32_t* drawing) {
  const detail::TargetBits target = canvas.bits();
  Counts counts;
  for (int row = 0; row < target.grid.height; ++row) {
    for (int column = 0; column < target.grid.words_per_row(); ++column) {
      detail::count_word(target, drawing, row, column, counts);
    }
  }
  return counts;
}

IFSFIT_CLONED_FOR("popcnt")
std::uint32_t count_stray(const Canvas& canvas, const std::uint32_t* drawing) {
  std::uint32_t stray = 0;
  for (int word = 0; word < canvas.grid.words(); ++word)
    stray += detail::count_bits(drawing[word] & ~canvas.near_ink[word]);
  return stray;
}

Routines plain_routines() {
  return {"scalar",       plot,      trace,       count_points,  color_errors,
          register_group, match,     draw_copy,   align_once,    plain_team::weigh,
          descend,        correlate, follow_rule, liken_plainly, escape_row};
}

}  // namespace ifsfit
