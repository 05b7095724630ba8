#include "model/extent.hpp"

#include <utility>

#include "ifsfit/text.hpp"
#include "model/walk.hpp"

namespace ifsfit {
namespace {

constexpr int kHullDirections = 32;
constexpr int kMostHullLevels = 100;
constexpr std::size_t kFigureSamples = 30'000;
constexpr std::size_t kSeedPoints = 1000;

/// The points of a set that lie farthest in each of some directions.
class Outermost {
 public:
  void include(Point point) {
    for (int way = 0; way < kHullDirections; ++way) offer(way, point);
  }
  void include(const Outermost& other) {
    for (int way = 0; way < std::ssize(other.points()); ++way) offer(way, other.points_[way]);
  }
  std::span<const Point> points() const { return std::span(points_).first(filled_); }

 private:
  static Point direction(int way) {
    static const auto kDirections = [] {
      std::array<Point, kHullDirections> all;
      for (int turn = 0; turn < kHullDirections; ++turn)
        all[turn] = rotation(2 * std::numbers::pi * turn / kHullDirections) * Point{1, 0};
      return all;
    }();
    return kDirections[way];
  }

  void offer(int way, Point point) {
    const double reach = dot_product(point, direction(way));
    if (way < filled_ && reach <= reaches_[way]) return;
    points_[way] = point;
    reaches_[way] = reach;
    filled_ = std::max(filled_, way + 1);
  }

  std::array<Point, kHullDirections> points_;
  std::array<double, kHullDirections> reaches_{};
  int filled_ = 0;
};

/// Of the whole. It is made of copies of shallower figures, whose outermost points are enough.
Outermost outermost_of(const System& system, bool on_every_level) {
  Outermost shape;
  for (const TrunkPart& part : system.shape.parts) {
    for (const Point corner : part.points) shape.include(corner);
  }
  if (Random random(0); system.shape.parts.empty()) {
    for (const Point point : Walker(system).points(kSeedPoints, random)) shape.include(point);
  }
  std::vector<Outermost> figures(system.symbols.size(), shape);
  for (int level = 0; level < std::min(system.depth, kMostHullLevels); ++level) {
    std::vector<Outermost> copies(system.own_maps());
    for (std::size_t map = 0; map < copies.size(); ++map) {
      const System::Map& own = system.maps[map];
      for (const Point point : figures[own.symbol].points())
        copies[map].include(own.transform * point);
    }
    for (std::size_t symbol = System::kWhole; symbol < figures.size(); ++symbol) {
      figures[symbol] = on_every_level ? shape : Outermost();
      for (const System::Edge edge : system.symbols[symbol])
        figures[symbol].include(copies[edge.map]);
    }
  }
  return figures[System::kWhole];
}

/// Points whose hull is about that of the whole.
std::vector<Point> extreme_points(const System& system, const Code& code) {
  if (!system.is_game()) {
    const Outermost outermost = outermost_of(system, system.shape.is_on_every_level);
    return {outermost.points().begin(), outermost.points().end()};
  }
  if (may_stray(code)) {
    const auto [low, high] = attractor_box(code);
    return {low, high, {low.x, high.y}, {high.x, low.y}};
  }
  Random random(0);
  return system.has_memory() ? Walker(system).points(kFigureSamples, random)
                             : attractor_sample(code);
}

}  // namespace

Kind kind_of(const Model& model) {
  if (model.julia) return Kind::kJulia;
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

Model at_depth(Model model, int depth) {
  if (!model.trunk) {
    require(depth == kAllLevels, "the model has no trunk or start shape to draw to a depth");
    return model;
  }
  model.trunk->depth = depth;
  // Its tone would make a stage stand for its attractor.
  if (model.trunk->is_start_shape && depth != kAllLevels) model.tone.reset();
  return model;
}

std::vector<std::vector<LineEnds>> line_ends(const System& system) {
  const std::vector<Point>& stroke = system.shape.parts.front().points;
  std::vector<std::vector<LineEnds>> ends(system.symbols.size(), {{stroke.front(), stroke.back()}});
  for (int depth = 0; depth < system.depth; ++depth) {
    const auto end_of = [&](System::Edge edge, bool is_exit) {
      const System::Map& map = system.maps[edge.map];
      return map.transform * ends[map.symbol][depth][is_exit != map.is_backwards ? 1 : 0];
    };
    for (std::size_t symbol = System::kWhole; symbol < ends.size(); ++symbol) {
      const std::vector<System::Edge>& edges = system.symbols[symbol];
      ends[symbol].push_back(
          edges.empty() ? ends[symbol].back()
                        : LineEnds{end_of(edges.front(), false), end_of(edges.back(), true)});
    }
  }
  return ends;
}

std::vector<LineEnds> line_ends(const Code& code, const Trunk& trunk) {
  return line_ends(lower(Model{.maps = code, .trunk = trunk}))[System::kWhole];
}

LineEnds limit_ends(const Code& code, const std::vector<bool>& backwards) {
  return line_ends(code, {.parts = {{PartKind::kStroke, {{}}}},
                          .depth = kAllLevels,
                          .joining = Joining{backwards}})
      .back();
}

Model reordered(const Model& model, std::span<const std::size_t> order) {
  // The order of a filling curve's maps is part of its figure.
  if (model.trunk && model.trunk->joining) return model;
  Model sorted = model;
  for (std::size_t last = 0; last < model.rule.size(); ++last) {
    for (std::size_t map = 0; map < order.size(); ++map)
      sorted.rule[last][map] = model.rule[order[last]][order[map]];
  }
  if (sorted.blend) sorted.blend->pulls.resize(order.size());
  for (std::size_t map = 0; map < order.size(); ++map) {
    sorted.maps[map] = model.maps[order[map]];
    if (sorted.blend && model.blend) sorted.blend->pulls[map] = model.blend->pull_of(order[map]);
  }
  return sorted;
}

Box limb_box(const System& system) {
  const Outermost outermost = outermost_of(system, true);
  Box box;
  for (const Point point : outermost.points()) box.include(point);
  return box;
}

Box figure_box(const Model& model) {
  const std::vector<Point> points = extreme_points(lower(model), model.maps);
  Box box;
  for (const Affine& placement : placements_of(model)) {
    for (const Point point : points) box.include(placement * point);
  }
  return box;
}

View framing_view(const Model& model) { return framing_view(figure_box(model)); }

}  // namespace ifsfit
