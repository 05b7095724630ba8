#include "devices/workloads.hpp"

#include "backend/density_field.hpp"
#include "backend/draws.hpp"
#include "cpu/painting.hpp"
#include "cpu/routines.hpp"
#include "model/julia.hpp"
#include "model/walk.hpp"
#include "render/tree.hpp"

namespace ifsfit {
namespace {

using detail::kFieldUnits;

constexpr int kPointsPerCell = 2;
constexpr std::size_t kMostTreeLimbs = 12'000;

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

detail::FieldPoint ink_point(const Canvas& canvas, int cell) {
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

CanvasPtr canvas_showing(const Code& code, const Grid& grid) {
  CodeBatch batch;
  batch.add(code, unit_square_to_cells(grid));
  const Walk walk = make_walk(1, std::int64_t{kPointsPerCell} * grid.width * grid.height);
  const Draws draws = DrawCache().draws(walk);
  std::vector<std::uint32_t> owners(grid.cells());
  plain_routines().trace({grid, batch[0], walk, draws->data()}, owners.data());
  const auto maps = static_cast<int>(code.size());
  std::vector<std::uint8_t> labels(grid.cells());
  for (int row = 1; row < grid.height - 1; ++row) {
    for (int cell = row * grid.stride + 1; cell < row * grid.stride + grid.width - 1; ++cell) {
      if (owners[cell] != 0)
        labels[cell] = 1 + detail::choose_map(batch.maps.data(), maps, (*draws)[owners[cell] - 1]);
    }
  }
  auto canvas = std::make_shared<Canvas>(grid, std::move(labels), maps);
  canvas->origin_column = grid.width / 2;
  canvas->origin_row = grid.height / 2;
  canvas->cells_per_unit = static_cast<float>(std::max(grid.width, grid.height)) / kFieldUnits;
  std::int32_t last_ink = 0;
  for (int cell = 0; cell < grid.cells(); ++cell) {
    if (canvas->labels[cell] != 0) last_ink = pack(ink_point(*canvas, cell));
    canvas->nearest.push_back(last_ink);
  }
  return canvas;
}

RegistrationBatch random_registrations(const Canvas& canvas, int groups, Random& random) {
  std::vector<detail::FieldPoint> ink;
  for (int cell = 0; cell < canvas.grid.cells(); ++cell) {
    if (canvas.labels[cell] != 0) ink.push_back(ink_point(canvas, cell));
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

MatchCall random_matches(int samples, int ranges, int domain_groups, Random& random) {
  const auto noise = [&](int blocks, int largest) {
    std::vector<std::int16_t> values(static_cast<std::size_t>(blocks) * samples);
    for (std::int16_t& value : values)
      value = static_cast<std::int16_t>(random.between(-largest, largest));
    return values;
  };
  return {samples, noise(ranges, 255),
          noise(domain_groups * detail::kDomainsPerGroup, detail::kDomainLength / 4)};
}

detail::AlignmentPlan unit_alignment(const Grid& grid, int steps) {
  const Affine frame = unit_square_to_cells(grid) * translation({0.5, 0.5}) * scaling(0.25, 0.25);
  return {.steps = steps,
          .frame = field_map(frame),
          .whiten = field_map(inverse(frame)),
          .cells = 1000,
          .cells_per_map = 100,
          .phase = 12345,
          .damping = 0.003F,
          .prior = 0.3F,
          .overshoot = 1.4F,
          .longest_step = 2.5F,
          .faintest_influence = 0.04F,
          .vaguest_point = 0.3F,
          .most_radius = 0.99F,
          .most_stretch = 4,
          .most_reach = 4.0F * static_cast<float>(grid.width),
          .origin = field_point(frame * Point{})};
}

ProbeFieldPtr probes_of(const CanvasPtr& canvas) {
  const Affine from_cells = inverse(unit_square_to_cells(canvas->grid));
  ProbeField field{canvas};
  for (int cell = 0; cell < canvas->grid.cells(); ++cell) {
    if (canvas->labels[cell] == 0) continue;
    const int row = cell / canvas->grid.stride;
    field.points.push_back(
        field_point(from_cells * Point{static_cast<double>(cell % canvas->grid.stride),
                                       static_cast<double>(row)}));
    if (cell % 3 == 0) field.probes.push_back(cell);
  }
  return std::make_shared<ProbeField>(std::move(field));
}

DensityFieldPtr density_showing(const Code& code, int side) {
  constexpr int kPoints = 20'000;
  constexpr float kMargin = 3;
  const auto cells = static_cast<float>(side);
  const detail::DensityGrid grid{
      .width = detail::divide_up(side + 7, detail::kOctet) * detail::kOctet,
      .height = side + 7,
      .cells_per_unit = cells,
      .origin = {kMargin, kMargin},
      .known_low = {-1e9F, -1e9F},
      .known_high = {1e9F, 1e9F},
      .blur_side = 0.25F,
      .floor = 0.02F / (cells * cells)};
  std::vector<detail::WeightedPoint> points;
  Random random(0);
  for (const Point point : Walker(lower(code)).points(kPoints, random))
    points.push_back({field_point(point), 1.0F / kPoints});
  return std::make_shared<DensityField>(pooled_field(grid, points, grid.blur_side));
}

DetailFieldPtr details_of(const Canvas& canvas, int channels) {
  const Grid& grid = canvas.grid;
  const detail::Pyramid shape{grid.stride, make_grid(grid.height, 1).stride, channels,
                              channels == 1 ? 4 : 8};
  std::vector<float> shades(static_cast<std::size_t>(shape.grid().cells()) * channels);
  Random random(0);
  const std::vector<Color> colors = random_colors(canvas.clusters + 1, random);
  for (int at = 0; at < grid.cells() * channels; ++at)
    shades[at] = channels_of(colors)[3 * canvas.labels[at / channels] + at % channels] - 99.3F;
  return std::make_shared<DetailField>(shape, std::move(shades));
}

Sketch sketch_of(const Code& code, const Grid& grid, std::int64_t points) {
  Sketch sketch{.walk = make_walk(2, points),
                .look = {.window = {1, 1, grid.width - 2, grid.height - 2}, .paper = {9, -4, 70}}};
  sketch.games.add(code, unit_square_to_cells(grid));
  for (std::size_t map = 0; map < code.size(); ++map) sketch.tints.push_back(map % detail::kTints);
  return sketch;
}

PaintScene tree_scene(const Code& code, int width, int height, int depth) {
  const Trunk trunk{.parts = {{PartKind::kPolygon, {{0, 0}, {0.6, 0.1}, {0.2, 0.2}, {0.5, 0.7}}},
                              {PartKind::kStroke, {{0.9, 0}, {0.4, 0.9}, {1, 1}}}},
                    .depth = depth,
                    .pen = 0.05,
                    .pen_shrinks = true};
  return Tree(lower(Model{.maps = code, .trunk = trunk}), scaling(width, height), {width, height},
              kMostTreeLimbs)
      .scene();
}

InkFieldPtr ink_of(const Canvas& canvas, double blur) {
  std::vector<std::uint8_t> coverage;
  for (int cell = 0; cell < canvas.grid.cells(); ++cell) {
    if (cell % canvas.grid.stride < canvas.grid.width)
      coverage.push_back(canvas.labels[cell] != 0 ? detail::kFullCoverage : 0);
  }
  return std::make_shared<InkField>(blurred_ink(coverage, canvas.grid.width, gaussian_blur(blur)));
}

Rule random_rule(int maps, Random& random) {
  Rule rule(maps, std::vector<double>(maps));
  for (int last = 0; last < maps; ++last) {
    for (double& factor : rule[last]) factor = random.chance(0.3) ? 0.2 : 1;
    if (maps > 1) rule[last][(last + maps / 2) % maps] = 0;
  }
  return rule;
}

PreimageCall preimages_of_noise(int side, int scenes, Random& random) {
  EdgeField edges{2 * side + 1, 2 * side, {}};
  edges.values.resize(std::size_t{1} * edges.width * edges.height);
  for (float& value : edges.values) value = static_cast<float>(random.uniform(-1, 1));
  PreimageCall call{std::make_shared<EdgeField>(std::move(edges)), {}, side, side};
  const auto cells = static_cast<float>(side);
  for (int scene = 0; scene < scenes; ++scene) {
    const int power = 2 + scene % (kMostJuliaPower - 1);
    call.scenes.push_back({{-2, 2},
                           {4 / cells, -4 / cells},
                           {cells, cells},
                           {cells, -cells},
                           field_point(rotation(2 * std::numbers::pi / power) * Point{1, 0}),
                           power});
  }
  return call;
}

CorrelationFieldPtr random_details(int side, int points, Random& random) {
  CorrelationField field{make_grid(2 * side + detail::kTileColumns, 2 * side), {}, {}};
  while (std::ssize(field.details) < field.grid.cells())
    field.details.push_back(
        static_cast<std::int8_t>(random.between(-detail::kMostDetail, detail::kMostDetail)));
  while (std::ssize(field.points) < points)
    field.points.push_back(
        field_point(rotation(random.angle()) * Point{random.uniform(0, 0.5), 0}));
  std::ranges::sort(field.points, {}, &detail::FieldPoint::y);
  return std::make_shared<CorrelationField>(std::move(field));
}

std::vector<detail::ShiftSearch> similarity_searches(int side, int scales, int turns) {
  std::vector<detail::ShiftSearch> searches;
  for (int step = 0; step < scales; ++step) {
    const double scale = 0.25 * std::pow(0.94 / 0.25, step / (scales - 1.0));
    const auto shifts = static_cast<int>(side * (1.25 - scale));
    for (int turn = 0; turn < 2 * turns; ++turn) {
      const Affine linear = rotation(2 * std::numbers::pi * turn / turns) *
                            scaling(side * scale, side * (turn < turns ? scale : -scale));
      searches.push_back(
          {field_map(translation((side - shifts / 2.0) * Point{1, 1}) * linear), shifts, shifts});
    }
  }
  return searches;
}

LikenessFieldPtr colored_disc(int side) {
  const auto cells = static_cast<float>(side);
  LikenessField field{{side,
                       side,
                       {0.45F * cells, 0.45F * cells},
                       {cells / 2, cells / 2},
                       {1, 0.9F, 0.8F},
                       0,
                       nullptr},
                      std::vector<float>(detail::kTargetPlanes * side * side)};
  for (int cell = 0; cell < side * side; ++cell) {
    const int row = cell / side;
    const Point place = (1 / (0.45 * side)) * Point{cell % side - side / 2.0, row - side / 2.0};
    const double coverage = std::clamp(3 * (1 - length(place)), 0.0, 1.0);
    const std::array<double, detail::kTargetPlanes> values{coverage * (place.x - 1) / 2,
                                                           coverage * -0.5,
                                                           coverage * (place.y > 0.2 ? -0.7 : 0.1),
                                                           coverage,
                                                           1,
                                                           0.02 * std::max(0.0, length(place) - 1)};
    for (int plane = 0; plane < detail::kTargetPlanes; ++plane)
      field.planes[plane * side * side + cell] = static_cast<float>(values.at(plane));
    field.layout.inked_cells += static_cast<float>(coverage);
  }
  return std::make_shared<LikenessField>(std::move(field));
}

LikenessBatch random_likenesses(int codes, int maps, int rounds, Random& random) {
  LikenessBatch batch{{.seed = 7,
                       .rounds = rounds,
                       .steps = 200,
                       .measuring_steps = 400,
                       .coverage_weight = 0.1F,
                       .evenness_weight = 0.01F,
                       .first_rate = 0.06F,
                       .last_rate = 0.01F},
                      maps,
                      {}};
  const Affine to_plane = translation({-1, -1}) * scaling(2, 2);
  const auto share = [&] { return static_cast<float>(random.uniform(0.1, 0.9)); };
  for (int code = 0; code < codes; ++code) {
    for (const Map& map : random_unit_code(maps, random)) {
      const auto [a, b, c, d, e, f] = field_map(conjugate(map.transform, to_plane));
      batch.maps.push_back({a, b, c, d, e, f, share(), share(), share(), share() / 2, share()});
    }
  }
  return batch;
}

detail::DescentPlan unit_descent(detail::ModelKind kind, int steps) {
  return {.kind = kind,
          .steps = steps,
          .least_mass = 1.0F / 600,
          .least_size = 0.004F,
          .most_stretch = 0.88F,
          .most_shift = 4,
          .least_weight = 0.002F,
          .damping = 0.01F,
          .overshoot = 1.3F,
          .longest_step = 0.5F,
          .least_progress = 0.02F};
}

}  // namespace ifsfit
