#include "lsystem/route.hpp"

#include <algorithm>
#include <numbers>
#include <utility>

#include "model/extent.hpp"

namespace ifsfit {
namespace {

/// Ends meet if they are this near, where the curve or the trunk's first stroke has a length of 1.
constexpr double kJointSlack = 0.03;
constexpr double kSimilaritySlack = 0.03;
constexpr std::size_t kMostCurveMaps = 32;
constexpr int kMostTrailSteps = 20'000;
constexpr Point kAhead{1, 0};

double degrees_of(Point along) { return std::atan2(along.y, along.x) * 180 / std::numbers::pi; }

bool is_similarity(const Affine& map) {
  const auto [larger, smaller] = singular_values(map);
  return smaller > (1 - kSimilaritySlack) * larger;
}

struct Edge {
  Point from, to;
  Leg leg;
  bool leads_on = true;  ///< The pen goes on from its end.

  Edge reversed() const {
    return {to,
            from,
            {leg.role, degrees_of(from - to), leg.size, leg.variant ^ Leg::kBackwards, leg.map}};
  }
};

Edge line_edge(Point from, Point to) {
  return {from, to, {Leg::kLine, degrees_of(to - from), length(to - from)}};
}

std::vector<Edge> copy_edges(std::span<const Affine> maps) {
  std::vector<Edge> edges;
  for (const Affine& map : maps) {
    Edge edge = line_edge(map * Point{}, map * kAhead);
    edge.leg = {Leg::kCopy, edge.leg.degrees, edge.leg.size,
                determinant(map) < 0 ? Leg::kMirrored : 0, static_cast<int>(edges.size())};
    edges.push_back(edge);
  }
  return edges;
}

bool meet(Point one, Point other) { return length(one - other) < kJointSlack; }

/// Takes edges out of a heap as the pen passes them.
class Walk {
 public:
  explicit Walk(std::vector<Edge> edges) : left_(std::move(edges)) {}

  /// Through all edges, with as few as need be in reverse.
  std::optional<std::vector<Leg>> trail(Point from, std::optional<Point> to) {
    for (const bool may_reverse : {false, true}) {
      steps_ = 0;
      if (!extend(from, to, may_reverse, true)) continue;
      for (const Edge& edge : path_) legs_.push_back(edge.leg);
      return legs_;
    }
    return std::nullopt;
  }

  /// From the origin to the line's end, with the other edges as branches.
  std::optional<std::vector<Leg>> stem() {
    steps_ = 0;
    if (!extend({}, kAhead, false, false)) return std::nullopt;
    branch({}, true);
    for (const Edge& edge : path_) {
      legs_.push_back(edge.leg);
      branch(edge.to, true);
    }
    return left_.empty() ? std::optional(legs_) : std::nullopt;
  }

  std::optional<std::vector<Leg>> crown() {
    branch({}, false);
    return left_.empty() ? std::optional(legs_) : std::nullopt;
  }

 private:
  bool extend(Point from, std::optional<Point> to, bool may_reverse, bool needs_all) {
    if ((!needs_all || left_.empty()) && (!to || meet(from, *to))) return true;
    for (std::ptrdiff_t at = 0; at < std::ssize(left_) && steps_ < kMostTrailSteps; ++at) {
      const Edge edge = left_[at];
      if (!meet(edge.from, from) && !(may_reverse && meet(edge.to, from))) continue;
      ++steps_;
      path_.push_back(meet(edge.from, from) ? edge : edge.reversed());
      left_.erase(left_.begin() + at);
      if (extend(path_.back().to, to, may_reverse, needs_all)) return true;
      left_.insert(left_.begin() + at, edge);
      path_.pop_back();
    }
    return false;
  }

  void branch(Point at, bool must_return) {
    std::vector<Edge> own;
    std::erase_if(left_, [&](const Edge& edge) {
      if (meet(edge.from, at))
        own.push_back(edge);
      else if (edge.leg.role == Leg::kLine && meet(edge.to, at))
        own.push_back(line_edge(edge.to, edge.from));
      else
        return false;
      return true;
    });
    // The left comes first, and what goes straight on comes last.
    std::ranges::stable_sort(own, {}, [](const Edge& edge) {
      return std::pair(std::abs(edge.leg.degrees) < 1, -edge.leg.degrees);
    });
    for (const Edge& edge : own) {
      const bool is_bracketed = must_return || &edge != &own.back();
      if (is_bracketed) legs_.push_back({Leg::kPush});
      legs_.push_back(edge.leg);
      if (edge.leads_on) branch(edge.to, false);
      if (is_bracketed) legs_.push_back({Leg::kPop});
    }
  }

  std::vector<Edge> left_, path_;
  std::vector<Leg> legs_;
  int steps_ = 0;
};

/// How far the ends of a line and of its copies are from meeting in pairs, for its length.
double gap_in_curve(const Code& code, Point from, Point to) {
  std::vector<Point> ends{from, to};
  for (const Map& map : code) ends.insert(ends.end(), {map.transform * from, map.transform * to});
  double widest = 0;
  for (std::size_t own = 0; own < ends.size() && widest < squared_length(kJointSlack * (to - from));
       ++own) {
    double nearest = Box::kFar;
    for (std::size_t other = 0; other < ends.size(); ++other) {
      if (other / 2 != own / 2)
        nearest = std::min(nearest, squared_length(ends[own] - ends[other]));
    }
    widest = std::max(widest, nearest);
  }
  return std::sqrt(widest) / length(to - from);
}

/// The trunk's lines, cut at every point where something else starts.
std::vector<Edge> trunk_edges(const Trunk& trunk, std::vector<Point> joints) {
  std::vector<Edge> edges;
  for (const TrunkPart& part : trunk.parts)
    joints.insert(joints.end(), part.points.begin(), part.points.end());
  for (const TrunkPart& part : trunk.parts) {
    for (std::size_t line = 0; line < lines_of(part); ++line) {
      Point from = part.points[line];
      const Point to = part.points[(line + 1) % part.points.size()];
      std::ranges::stable_sort(joints, {}, [&](Point joint) { return length(joint - from); });
      for (const Point joint : joints) {
        const Point own = inverse(line_map(from, to)) * joint;
        if (own.x > 0 && own.x < 1 && std::abs(own.y) * length(to - from) < kJointSlack &&
            !meet(joint, from) && !meet(joint, to))
          edges.push_back(line_edge(std::exchange(from, joint), joint));
      }
      if (!meet(from, to)) edges.push_back(line_edge(from, to));
    }
  }
  return edges;
}

std::optional<std::vector<Leg>> tree_legs(const Model& own, const Trunk& trunk) {
  std::vector<Edge> edges = copy_edges(transforms_of(own.maps));
  std::vector<Point> feet;
  for (Edge& edge : edges) {
    edge.leads_on = false;
    feet.push_back(edge.from);
  }
  std::ranges::copy(trunk_edges(trunk, feet), std::back_inserter(edges));
  return Walk(edges).crown();
}

/// Copies and the lines between them, at a depth of the copies. `unit` is the length of a step.
std::vector<Leg> joined_legs(std::span<const Affine> maps, const Joining& joining,
                             const std::array<Point, 2>& ends, double unit) {
  const std::vector<Edge> edges = copy_edges(maps);
  const auto end_of = [&](std::size_t map, bool is_exit) {
    return maps[map] * ends.at(is_exit != joining.backwards[map] ? 1 : 0);
  };
  std::vector<Leg> legs;
  for (std::size_t map = 0; map < maps.size(); ++map) {
    legs.push_back((joining.backwards[map] ? edges[map].reversed() : edges[map]).leg);
    if (map + 1 == maps.size() && !joining.is_closed) break;
    legs.push_back(line_edge(end_of(map, true), end_of((map + 1) % maps.size(), false)).leg);
    legs.back().size /= unit;
  }
  return legs;
}

/// One production serves only if the joins keep their headings, and shrink as the copies do.
bool take_filling_legs(Route& route, const Model& own, Trunk trunk, const Joining& joining) {
  constexpr double kSameHeading = 8;
  constexpr double kSameLength = 0.15;
  if (trunk.parts.front().points.size() != 1 || own.maps.size() < 2) return false;
  const std::vector<Affine> maps = transforms_of(own.maps);
  const int depth = trunk.depth = std::clamp(trunk.depth, 2, 12);
  const auto ends = line_ends(own.maps, trunk);
  const double ratio = std::sqrt(std::abs(determinant(maps.front())));
  const double unit = joined_legs(maps, {joining.backwards}, ends[0], 1)[1].size;
  route.production = joined_legs(maps, {joining.backwards}, ends[0], unit);
  const std::vector<Affine> placements = placements_of(own);
  route.axiom = joined_legs(placements, {std::vector<bool>(placements.size()), joining.is_closed},
                            ends[1], unit);
  const int later = std::min(depth - 1, 2);
  const bool are_steady =
      unit > 0 &&
      std::ranges::equal(
          route.production,
          joined_legs(maps, {joining.backwards}, ends[later], unit * std::pow(ratio, later)),
          [](const Leg& one, const Leg& other) {
            return std::abs(std::remainder(one.degrees - other.degrees, 360)) < kSameHeading &&
                   std::abs(one.size / other.size - 1) < kSameLength;
          });
  // Where the joins follow a square grid, headings are told from the grid's axis.
  const double axis = route.production[1].degrees;
  const auto is_off_grid = [&](const Leg& leg) {
    return leg.role == Leg::kLine &&
           std::abs(std::remainder(leg.degrees - axis, 90)) > kSameHeading;
  };
  if (std::abs(std::remainder(axis, 90)) < kSameHeading ||
      std::ranges::any_of(route.production, is_off_grid))
    return are_steady;
  const auto own_axis = [&](const Leg& leg) {
    return leg.role == Leg::kLine ? 0 : (leg.variant >= Leg::kMirrored ? -axis : axis);
  };
  for (Leg& leg : route.production) leg.degrees += own_axis(leg) - axis;
  for (Leg& leg : route.axiom) leg.degrees += own_axis(leg);
  return are_steady;
}

/// In the plane in which the figure leads from the origin along the x axis.
std::optional<Route> route_along(const Model& model, Point from, Point to) {
  const Model own = conjugate(model, inverse(line_map(from, to)));
  Route route{own.is_tree() ? Route::kTree : Route::kEdges, {}, {}, {from, to}};
  if (own.trunk && own.trunk->joining) {
    route.plan = Route::kFilling;
    if (!take_filling_legs(route, own, *own.trunk, *own.trunk->joining)) return std::nullopt;
  } else {
    const std::vector<Edge> copies = copy_edges(transforms_of(own.maps));
    auto production =
        own.trunk && own.is_tree() ? tree_legs(own, *own.trunk) : Walk(copies).trail({}, kAhead);
    if (!production && !own.is_tree()) production = Walk(copies).stem();
    const std::vector<Edge> placed = copy_edges(placements_of(own));
    const auto axiom = Walk(placed).trail(placed.front().from, std::nullopt);
    if (!production || !axiom || (own.is_tree() && placed.size() > 1)) return std::nullopt;
    route.production = *production;
    route.axiom = *axiom;
  }
  for (Leg& leg : route.axiom) leg.degrees += degrees_of(to - from);
  return route;
}

/// A plant's stem leads from one fixed point to another, of maps that do not turn it.
std::vector<std::array<Point, 2>> stems_of(const Code& code) {
  std::vector<Point> ends;
  for (const Affine& map : transforms_of(code)) {
    if (std::abs(map.c) < kJointSlack * map.a && code.size() <= kMostCurveMaps)
      ends.push_back(fixed_point(map));
  }
  std::vector<std::array<Point, 2>> stems;
  for (const Point from : ends) {
    for (const Point to : ends) stems.push_back({from, to});
  }
  return stems;
}

/// The lines along which the figure may lead.
std::vector<std::array<Point, 2>> chords_of(const Model& model) {
  if (!model.trunk) {
    const auto ends = curve_ends(model.maps);
    return ends ? std::vector{*ends} : stems_of(model.maps);
  }
  if (model.trunk->joining) return {limit_ends(model.maps, model.trunk->joining->backwards)};
  std::vector<std::array<Point, 2>> chords;
  if (is_line(*model.trunk))
    chords.push_back(limit_of_line(model.maps, model.trunk->parts.front().points));
  for (const TrunkPart& part : model.trunk->parts) {
    if (part.kind == PartKind::kPolygon || (!model.is_tree() && !is_line(*model.trunk))) return {};
    chords.insert(chords.end(),
                  {{part.points[0], part.points[1]}, {part.points.back(), part.points.end()[-2]}});
  }
  return chords;
}

}  // namespace

std::array<Point, 2> limit_of_line(const Code& code, std::span<const Point> line) {
  constexpr int kRounds = 200;
  std::array ends{line.front(), line.back()};
  for (int round = 0; round < kRounds; ++round) {
    std::vector<Point> images;
    for (const Map& map : code)
      images.insert(images.end(), {map.transform * ends[0], map.transform * ends[1]});
    for (Point& end : ends)
      end = std::ranges::min(images, {}, [&](Point image) { return squared_length(image - end); });
  }
  return ends;
}

// An end of a curve is the image of one of its ends.
std::optional<std::array<Point, 2>> curve_ends(const Code& code) {
  if (code.size() < 2 || code.size() > kMostCurveMaps) return std::nullopt;
  const double least_length = attractor_box(code).longer_side() / 10;
  std::optional<std::array<Point, 2>> best;
  double least_gap = kJointSlack;
  const auto consider = [&](Point from, Point to) {
    const double gap = length(to - from) > least_length ? gap_in_curve(code, from, to) : 1;
    if (!(gap < least_gap - 1e-9)) return;
    least_gap = gap;
    best = from.x + from.y / 2 < to.x + to.y / 2 ? std::array{from, to} : std::array{to, from};
  };
  for (const Affine& first : transforms_of(code)) {
    for (const Affine& last : transforms_of(code)) {
      consider(fixed_point(first), fixed_point(last));
      consider(fixed_point(first), last * fixed_point(first));
      consider(fixed_point(first * last), fixed_point(last * first));
    }
  }
  return best;
}

std::optional<Route> route_of(const Model& model) {
  if (!model.rule.empty() || !std::ranges::all_of(transforms_of(model.maps), is_similarity) ||
      !std::ranges::all_of(model.placements, is_similarity))
    return std::nullopt;
  for (const auto& [from, to] : chords_of(model)) {
    if (!(length(to - from) > 0)) continue;
    if (std::optional<Route> route = route_along(model, from, to)) return route;
  }
  return std::nullopt;
}

}  // namespace ifsfit
