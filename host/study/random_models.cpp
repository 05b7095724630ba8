#include "study/random_models.hpp"

#include <numbers>

#include "model/extent.hpp"

namespace ifsfit {
namespace {

constexpr double kPenPixels = 1.5, kShortestPiecePixels = 5;
constexpr double kDegree = std::numbers::pi / 180;

Model in_frame(Model model, int size) {
  Model grown = model;
  if (grown.trunk) grown.trunk->depth = kAllLevels;
  model.view = framing_view(grown);
  model.view.width = model.view.height = size;
  return model;
}

Affine branch_at(Point foot, double scale, double degrees) {
  return translation(foot) * rotation(degrees * kDegree) * scaling(scale, scale);
}

Model framed_in(Code code, int size) {
  normalise_probabilities(code);
  Model model{framing_view(code), {255, 255, 255}, code};
  model.view.width = model.view.height = size;
  return model;
}

}  // namespace

Model framed_code(std::span<const Affine> maps, int size) {
  Model model{{}, {255, 255, 255}, code_from(maps)};
  for (std::size_t map = 0; map < maps.size(); ++map) model.maps[map].color = default_color(map);
  model.view = framing_view(model.maps);
  model.view.width = model.view.height = size;
  return model;
}

Model random_model(int maps, int size, Random& random) {
  std::vector<double> shares(maps);
  double total = 0;
  for (double& share : shares) total += share = random.uniform(0.3, 1);
  const double area = random.uniform(0.65, 0.9);
  std::vector<Affine> transforms;
  for (const double share : shares) {
    const double own_area = area * share / total;
    const double larger = std::min(0.85, std::sqrt(own_area * random.uniform(1, 3)));
    const Affine squeeze = scaling(larger, own_area / larger * (random.chance(0.5) ? 1 : -1));
    const Affine shift = translation({random.uniform(-1, 1), random.uniform(-1, 1)});
    const Affine first_turn = rotation(random.angle());
    transforms.push_back(shift * rotation(random.angle()) * squeeze * first_turn);
  }
  return framed_code(transforms, size);
}

Model overlapping_model(int maps, int size, Random& random) {
  Code code = random_model(maps, size, random).maps;
  for (Map& map : code) {
    const double growth = std::min(1.12, 0.85 / singular_values(map.transform).larger);
    map.transform = map.transform * scaling(growth, growth);
    map.probability *= random.uniform(0.6, 1.6);
  }
  return framed_in(code, size);
}

Model scattered_model(int maps, int size, Random& random) {
  const int side = static_cast<int>(std::ceil(std::sqrt(1.3 * maps)));
  std::vector<Point> places;
  for (int row = 0; row < side; ++row) {
    for (int column = 0; column < side; ++column)
      places.push_back({2.0 * column / side, 2.0 * row / side});
  }
  random.shuffle(places);
  Code code;
  for (const Point place : std::span(places).first(maps)) {
    const double scale = random.uniform(0.75, 0.95) / side;
    code.push_back({translation(place) * rotation(random.angle()) * scaling(scale, scale) *
                        translation({-1, -1}),
                    scale * scale});
  }
  return framed_in(code, size);
}

Model branching_tree(int branches, int depth, int size, Random& random) {
  const double spread = random.uniform(25, 50);
  std::vector<Affine> maps;
  for (int branch = 0; branch < branches; ++branch) {
    const double scale = random.uniform(0.62, 0.72) - 0.14 * (branches - 2);
    const double degrees = spread * (2.0 * branch / (branches - 1) - 1) + random.uniform(-8, 8);
    maps.push_back(branch_at({0, 1}, scale, degrees));
  }
  Trunk trunk{.parts = {{PartKind::kStroke, {{0, 0}, {0, 1}}}}, .depth = depth};
  const Model bare = in_frame({.maps = code_from(maps), .trunk = trunk}, size);
  trunk.pen = kPenPixels / plane_to_pixels(bare.view).a;
  return {.view = bare.view, .maps = bare.maps, .trunk = trunk};
}

Model pythagoras_tree(double degrees, int depth, int size) {
  const double cosine = std::cos(degrees * kDegree);
  const double sine = std::sin(degrees * kDegree);
  const std::array maps{branch_at({0, 1}, cosine, degrees),
                        branch_at({cosine * cosine, 1 + cosine * sine}, sine, degrees - 90)};
  const Trunk trunk{.parts = {{PartKind::kPolygon, {{0, 0}, {1, 0}, {1, 1}, {0, 1}}}},
                    .depth = depth};
  return in_frame({.maps = code_from(maps), .trunk = trunk}, size);
}

Model ruled_ring(int corners, double ratio, const std::vector<int>& banned, int size) {
  Model model{.rule = Rule(corners, std::vector<double>(corners, 1))};
  for (int corner = 0; corner < corners; ++corner) {
    model.maps.push_back(
        {branch_at(rotation(360.0 * corner / corners * kDegree + 0.3) * Point{1, 0}, ratio, 0),
         1.0 / corners});
    for (const int step : banned) model.rule[corner][(corner + step) % corners] = 0;
  }
  return in_frame(model, size);
}

Model zigzag_island(int pieces, int size, Random& random) {
  // As many pieces rise as fall, and all lead onwards, so the curve does not cross itself.
  const double slope = random.uniform(35, 65) * kDegree;
  std::vector<double> headings;
  for (int pair = random.between(1, pieces / 2); pair > 0; --pair)
    headings.insert(headings.end(), {slope, -slope});
  headings.resize(pieces);
  random.shuffle(headings);
  double reach = 0;
  for (const double heading : headings) reach += std::cos(heading);
  std::vector<Affine> maps;
  for (Point foot; const double heading : headings)
    foot = maps.emplace_back(branch_at(foot, 1 / reach, heading / kDegree)) * Point{1, 0};

  Model model{.maps = code_from(maps)};
  const int sides = random.between(3, 6);
  for (Point foot; std::ssize(model.placements) < sides;) {
    const double degrees = -360.0 * static_cast<double>(model.placements.size()) / sides;
    foot = model.placements.emplace_back(branch_at(foot, 1, degrees)) * Point{1, 0};
  }
  Trunk trunk{.parts = {{PartKind::kStroke, {{0, 0}, {1, 0}}}}, .is_start_shape = true};
  model = in_frame(model, size);
  const double pixels = plane_to_pixels(model.view).a;
  trunk.depth =
      std::max(2, static_cast<int>(std::log(pixels / kShortestPiecePixels) / std::log(reach)));
  trunk.pen = kPenPixels / pixels;
  model.trunk = trunk;
  return model;
}

}  // namespace ifsfit
