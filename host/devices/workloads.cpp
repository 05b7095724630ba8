#include "devices/workloads.hpp"

#include "backend/draws.hpp"

namespace ifsfit {
namespace {

using detail::kFieldUnits;

constexpr int kPointsPerCell = 2;

/// Like the first stage of the search's cascade.
constexpr detail::Schedule kSchedule{.steps = 10,
                                     .samples = 96,
                                     .first_sigma = 0.05F * kFieldUnits,
                                     .last_sigma = 0.02F * kFieldUnits,
                                     .tolerance = 0.01F * kFieldUnits,
                                     .inside_weight = 3,
                                     .resting_weight = 0.2F,
                                     .damping = 0.02F,
                                     .overshoot = 1.3F,
                                     .flatness = 4e-4F,
                                     .smallest_sigma_share = 0.3F,
                                     .sigma_share_per_scale = 1,
                                     .max_determinant = 0.9F,
                                     .max_radius = 0.97F};

detail::FieldPoint field_point(const Canvas& canvas, int cell) {
  const int row = cell / canvas.grid.stride;
  return {
      static_cast<float>(cell % canvas.grid.stride - canvas.origin_column) / canvas.cells_per_unit,
      static_cast<float>(row - canvas.origin_row) / canvas.cells_per_unit};
}

}  // namespace

Code random_unit_code(int maps, Random& random) {
  Code code(maps);
  const double largest = std::min(0.9, 1.3 / std::sqrt(maps));
  for (Map& map : code) {
    const Affine turn = rotation(random.angle());
    const Affine squeeze{largest * random.uniform(0.5, 1), 0, 0,
                         largest * random.uniform(-1, 1),  0, 0};
    const Point place{random.uniform(0.2, 0.8), random.uniform(0.2, 0.8)};
    map.transform = translation(place) * turn * squeeze * translation({-0.5, -0.5});
  }
  weigh_by_area(code);
  return code;
}

Affine unit_square_to_cells(const Grid& grid) {
  return translation({1, 1}) * scaling(grid.width - 3, grid.height - 3);
}

CanvasPtr canvas_showing(const Code& code, const Grid& grid, Backend& backend) {
  CodeBatch batch;
  batch.add(code, unit_square_to_cells(grid));
  const Walk walk = make_walk(1, std::int64_t{kPointsPerCell} * grid.width * grid.height);
  const Trace owners = backend.trace(grid, batch, walk).front();
  DrawCache cache;
  const auto draws = cache.draws(walk);
  const auto maps = static_cast<int>(code.size());
  std::vector<std::uint8_t> labels(grid.cells());
  for (int row = 1; row < grid.height - 1; ++row) {
    for (int cell = row * grid.stride + 1; cell < row * grid.stride + grid.width - 1; ++cell) {
      if (owners[cell] != 0)
        labels[cell] = 1 + detail::choose_map(batch.maps.data(), maps, draws[owners[cell] - 1]);
    }
  }
  auto canvas = std::make_shared<Canvas>(grid, std::move(labels), maps);
  canvas->origin_column = grid.width / 2;
  canvas->origin_row = grid.height / 2;
  canvas->cells_per_unit = static_cast<float>(std::max(grid.width, grid.height)) / kFieldUnits;
  std::int32_t last_ink = 0;
  for (int cell = 0; cell < grid.cells(); ++cell) {
    if (canvas->labels[cell] != 0) last_ink = pack(field_point(*canvas, cell));
    canvas->nearest.push_back(last_ink);
  }
  return canvas;
}

RegistrationBatch random_registrations(const Canvas& canvas, int groups, Random& random) {
  std::vector<detail::FieldPoint> ink;
  for (int cell = 0; cell < canvas.grid.cells(); ++cell) {
    if (canvas.labels[cell] != 0) ink.push_back(field_point(canvas, cell));
  }
  RegistrationBatch batch{kSchedule, {}, {}, {}, {}};
  for (int index = 0; index < kSchedule.points(); ++index)
    batch.sources.push_back(random.pick(ink));
  for (int index = 0; index < 2 * kSchedule.points(); ++index)
    batch.goals.push_back(random.pick(ink));
  const Affine to_field = scaling(kFieldUnits, kFieldUnits) * translation({-0.5, -0.5});
  for (int group = 0; group < groups; ++group) {
    batch.first_goal.push_back(random.below(kSchedule.points()));
    for (int start = 0; start < detail::kStartsPerGroup; ++start) {
      batch.starts.push_back(field_map(
          conjugate(random_unit_code(random.between(1, 8), random)[0].transform, to_field)));
    }
  }
  return batch;
}

std::vector<Color> random_colors(std::size_t count, Random& random) {
  const auto channel = [&] { return static_cast<std::uint8_t>(random.bits()); };
  std::vector<Color> colors(count);
  for (Color& color : colors) color = {channel(), channel(), channel()};
  return colors;
}

MatchBatch random_matches(int samples, int ranges, int domain_groups, Random& random) {
  const auto noise = [&](int blocks, int largest) {
    std::vector<std::int16_t> values(static_cast<std::size_t>(blocks) * samples);
    for (std::int16_t& value : values)
      value = static_cast<std::int16_t>(random.between(-largest, largest));
    return values;
  };
  return {samples, noise(ranges, 255),
          noise(domain_groups * detail::kDomainsPerGroup, detail::kDomainLength / 4)};
}

}  // namespace ifsfit
