#include "model/extent.hpp"

#include <utility>

#include "model/rule.hpp"

namespace ifsfit {
namespace {

constexpr int kHullDirections = 32;
constexpr int kMostHullLevels = 100;
constexpr std::size_t kFigureSamples = 30'000;

// A tree is its trunk and the copies of a shallower tree, whose outermost points are enough.
std::vector<Point> outermost_points(const Code& code, const Trunk& trunk) {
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
  return outermost;
}

}  // namespace

Kind kind_of(const Model& model) {
  if (!model.placements.empty()) return Kind::kIsland;
  if (model.trunk && model.trunk->joining) return Kind::kFilling;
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
  for (Affine& placement : model.placements) placement = conjugate(placement, change);
  return model;
}

Model with_first_copy_in_place(Model model) {
  if (model.placements.empty()) return model;
  std::vector<Affine> placements = std::exchange(model.placements, {});
  const Affine first = placements.front();
  model = conjugate(std::move(model), first);
  // Such a pen belongs to the plane, and not to the copy.
  if (model.trunk && !model.trunk->pen_shrinks)
    model.trunk->pen /= std::sqrt(std::abs(determinant(first)));
  for (Affine& placement : placements) placement = placement * inverse(first);
  placements.front() = {};
  if (placements.size() > 1) model.placements = std::move(placements);
  return model;
}

std::vector<Affine> placements_of(const Model& model) {
  return model.placements.empty() ? std::vector<Affine>(1) : model.placements;
}

int usual_depth(const Model& model) {
  return model.trunk && kind_of(model) != Kind::kStage ? model.trunk->depth : kAllLevels;
}

std::vector<std::array<Point, 2>> line_ends(const Code& code, const Trunk& trunk) {
  const std::vector<bool> backwards =
      trunk.joining.value_or(Joining{std::vector<bool>(code.size())}).backwards;
  const std::vector<Point>& stroke = trunk.parts.front().points;
  std::vector<std::array<Point, 2>> ends{{stroke.front(), stroke.back()}};
  while (std::ssize(ends) <= trunk.depth)
    ends.push_back({code.front().transform * ends.back().at(backwards.front() ? 1 : 0),
                    code.back().transform * ends.back().at(backwards.back() ? 0 : 1)});
  return ends;
}

std::array<Point, 2> limit_ends(const Code& code, const std::vector<bool>& backwards) {
  return line_ends(code, {.parts = {{PartKind::kStroke, {{}}}},
                          .depth = kAllLevels,
                          .joining = Joining{backwards}})
      .back();
}

Model reordered(const Model& model, std::span<const std::size_t> order) {
  // The order of a filling curve's maps is part of its figure.
  if (model.trunk && model.trunk->joining) return model;
  Model sorted = model;
  sorted.rule = reordered(model.rule, order);
  if (sorted.blend) sorted.blend->pulls.resize(order.size());
  for (std::size_t map = 0; map < order.size(); ++map) {
    sorted.maps[map] = model.maps[order[map]];
    if (sorted.blend && model.blend) sorted.blend->pulls[map] = model.blend->pull_of(order[map]);
  }
  return sorted;
}

Box tree_box(const Code& code, const Trunk& trunk) {
  Box box;
  for (const Point point : outermost_points(code, trunk)) box.include(point);
  return box;
}

Box figure_box(const Model& model) {
  std::vector<Point> points;
  if (model.trunk && kind_of(model) != Kind::kStage) {
    points = outermost_points(model.maps, *model.trunk);
  } else if (may_stray(model.maps) || (model.rule.empty() && model.placements.empty())) {
    const Box own = attractor_box(model.maps);
    points = {own.low, own.high, {own.low.x, own.high.y}, {own.high.x, own.low.y}};
  } else {
    Random random(0);
    RuledOrbit orbit(model.maps, model.rule, random);
    while (points.size() < kFigureSamples) points.push_back(orbit.next(random));
  }
  Box box;
  for (const Affine& placement : placements_of(model)) {
    for (const Point point : points) box.include(placement * point);
  }
  return box;
}

View framing_view(const Model& model) { return framing_view(figure_box(model)); }

}  // namespace ifsfit
