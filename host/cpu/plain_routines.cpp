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
Counts score(const Game& game, const Canvas& canvas, std::uint32_t* hits) {
  std::vector<std::uint32_t> drawing(game.grid.words());
  const std::uint32_t first_sampled = game.walk.steps - (hits != nullptr ? detail::kColorSteps : 0);
  play(game, [&](int cell, int map, std::uint32_t /*walker*/, std::uint32_t step) {
    set_bit(drawing, cell);
    if (step >= first_sampled && canvas.labels[cell] != 0) {
      ++hits[map * canvas.clusters + canvas.labels[cell] - 1];
    }
  });
  return count_drawing(canvas, drawing.data());
}

IFSFIT_CLONED_FOR("fma")
Counts score_copy(const Canvas& canvas, const detail::FieldMap& map,
                  std::span<const detail::FieldPoint> points) {
  std::vector<std::uint32_t> drawing(canvas.grid.words());
  for (auto [x, y] : points) {
    detail::advance(map, x, y);
    set_bit(drawing, detail::cell_of(canvas.grid, x, y));
  }
  return count_drawing(canvas, drawing.data());
}

IFSFIT_CLONED_FOR("fma")
void trace(const Game& game, std::uint32_t* owners) {
  play(game, [&game, owners](int cell, int /*map*/, std::uint32_t walker, std::uint32_t step) {
    owners[cell] = std::max(owners[cell], game.walk.point(walker, step) + 1);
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

void match(const MatchBatch& batch, int first_range, int ranges, detail::DomainMatch* matches) {
  for (int range = first_range; range < first_range + ranges; ++range) {
    for (int first = 0; first < detail::kMatchesPerRange; ++first) {
      matches[range * detail::kMatchesPerRange + first] =
          detail::best_in_class(&batch.ranges[static_cast<std::size_t>(range) * batch.samples],
                                batch.samples, batch.domains.data(), batch.domain_count(), first);
    }
  }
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

Routines plain_routines() {
  return {"scalar", score, score_copy, trace, color_errors, register_group, match};
}

}  // namespace ifsfit
