#include "support/systems.hpp"

#include "ifsfit/render.hpp"
#include "model/extent.hpp"
#include "picture/comparison.hpp"
#include "support/codes.hpp"

namespace ifsfit::test {
namespace {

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

Figure drawn_figure(Model model, int zoom) {
  model.view.width *= zoom;
  model.view.height *= zoom;
  Figure figure{render(model), {model.view.width, model.view.height, {}}};
  const Pixel paper{model.background.r, model.background.g, model.background.b};
  for (const Pixel pixel : figure.picture.pixels)
    figure.mask.values.push_back(pixel != paper ? 1 : 0);
  return figure;
}

}  // namespace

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
  trunk.pen = 1.5 / plane_to_pixels(bare.view).a;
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

Model ruled_after_repeats(int size) {
  constexpr int kCorners = 4;
  const Code ring = ruled_ring(kCorners, 0.5, {}, size).maps;
  Model model{.maps = ring, .rule = Rule(2 * ring.size(), std::vector<double>(2 * ring.size()))};
  model.maps.insert(model.maps.end(), ring.begin(), ring.end());
  normalise_probabilities(model.maps);
  // The second four are the maps when they come for the second time running.
  for (int last = 0; last < 2 * kCorners; ++last) {
    for (int next = 0; next < kCorners; ++next) {
      const int step = (next - last + 2 * kCorners) % kCorners;
      model.rule[last][step == 0 ? next + kCorners : next] =
          last >= kCorners && step % 2 == 1 ? 0 : 1;
    }
  }
  return in_frame(model, size);
}

double drawing_likeness(const Model& found, const Model& truth, int zoom) {
  return measure(drawn_figure(truth, zoom), drawn_figure(found, zoom)).f_score;
}

Model pruned_tree(int size) {
  Random random(1);
  Model tree = branching_tree(3, 5, size, random);
  tree.rule = {{0, 1, 1}, {1, 0, 1}, {1, 1, 0}};
  return tree;
}

Model placed_curves(int size) {
  Model model = in_black(textbook_model("koch", size));
  for (const int side : {0, 1, 2})
    model.placements.push_back(conjugate(rotation(2 * std::numbers::pi * side / 3),
                                         translation({0.5, -std::sqrt(3) / 6})));
  model.view = resized(framing_view(model), size, size);
  return model;
}

}  // namespace ifsfit::test
