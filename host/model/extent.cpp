#include "model/extent.hpp"

#include <utility>

#include "model/rule.hpp"

namespace ifsfit {
namespace {

constexpr int kHullDirections = 32;
constexpr int kMostHullLevels = 100;
constexpr int kRuledBoxSamples = 30'000;

}  // namespace

Kind kind_of(const Model& model) {
  if (model.trunk) return model.trunk->is_start_shape ? Kind::kStage : Kind::kTree;
  return model.rule.empty() ? Kind::kAttractor : Kind::kRule;
}

Trunk conjugate(Trunk trunk, const Affine& change) {
  for (TrunkPart& part : trunk.parts) {
    for (Point& point : part.points) point = change * point;
  }
  trunk.pen *= std::sqrt(std::abs(determinant(change)));
  return trunk;
}

Model conjugate(Model model, const Affine& change) {
  model.maps = conjugate(model.maps, change);
  if (model.trunk) model.trunk = conjugate(*model.trunk, change);
  return model;
}

Model reordered(const Model& model, std::span<const std::size_t> order) {
  Model sorted = model;
  sorted.rule = reordered(model.rule, order);
  if (sorted.blend) sorted.blend->pulls.resize(order.size());
  for (std::size_t map = 0; map < order.size(); ++map) {
    sorted.maps[map] = model.maps[order[map]];
    if (sorted.blend && model.blend) sorted.blend->pulls[map] = model.blend->pull_of(order[map]);
  }
  return sorted;
}

// A tree is its trunk and the copies of a shallower tree, whose outermost points are enough.
Box tree_box(const Code& code, const Trunk& trunk) {
  std::vector<Point> corners;
  for (const TrunkPart& part : trunk.parts)
    corners.insert(corners.end(), part.points.begin(), part.points.end());
  std::array<Point, kHullDirections> directions;
  for (int turn = 0; turn < kHullDirections; ++turn)
    directions.at(turn) = rotation(2 * std::numbers::pi * turn / kHullDirections) * Point{1, 0};
  std::vector<Point> outermost;
  for (int level = 0; level <= std::min(trunk.depth, kMostHullLevels); ++level) {
    std::vector<Point> points = corners;
    for (const Point point : std::exchange(outermost, {})) {
      for (const Map& map : code) points.push_back(map.transform * point);
    }
    for (const Point direction : directions)
      outermost.push_back(
          std::ranges::max(points, {}, [&](Point point) { return dot_product(point, direction); }));
  }
  Box box;
  for (const Point point : outermost) box.include(point);
  return box;
}

Box figure_box(const Model& model) {
  if (model.is_tree() && model.trunk) return tree_box(model.maps, *model.trunk);
  if (model.rule.empty() || may_stray(model.maps)) return attractor_box(model.maps);
  Random random(0);
  RuledOrbit orbit(model.maps, model.rule, random);
  Box box;
  for (int sample = 0; sample < kRuledBoxSamples; ++sample) box.include(orbit.next(random));
  return box;
}

View framing_view(const Model& model) { return framing_view(figure_box(model)); }

}  // namespace ifsfit
