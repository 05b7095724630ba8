#include "search/trees/tree_fit.hpp"

#include "search/trees/settings.hpp"

namespace ifsfit {

using namespace settings;

int corners_of(const Trunk& trunk) {
  std::size_t corners = 0;
  for (const TrunkPart& part : trunk.parts) corners += part.points.size();
  return static_cast<int>(corners);
}

double TreeFit::priced_error() const {
  return error +
         kCornerPrice * (corners_of(trunk) +
                         static_cast<double>(kCornersPerMap * (code.size() + placements.size())));
}

std::vector<double> unknowns_of(const TreeFit& fit) {
  std::vector<double> unknowns;
  for (const Map& map : fit.code)
    std::ranges::copy(coefficients(map.transform), std::back_inserter(unknowns));
  for (const TrunkPart& part : fit.trunk.parts) {
    for (const Point point : part.points) unknowns.insert(unknowns.end(), {point.x, point.y});
  }
  for (const Affine& placement : fit.placements)
    std::ranges::copy(coefficients(placement), std::back_inserter(unknowns));
  return unknowns;
}

void set_unknowns(TreeFit& fit, std::span<const double> unknowns) {
  for (Map& map : fit.code) {
    map.transform = affine_from(unknowns);
    unknowns = unknowns.subspan(kCoefficients);
  }
  for (TrunkPart& part : fit.trunk.parts) {
    for (Point& point : part.points) {
      point = {unknowns[0], unknowns[1]};
      unknowns = unknowns.subspan(2);
    }
  }
  for (Affine& placement : fit.placements) {
    placement = affine_from(unknowns);
    unknowns = unknowns.subspan(kCoefficients);
  }
}

void add_derivatives(const TreeFit& fit, std::span<const Limb> path, TrunkPlace place, Point point,
                     Point direction, std::span<double> row) {
  const auto pull_within = [&](const Affine& m) {
    return Point{m.a * direction.x + m.c * direction.y, m.b * direction.x + m.d * direction.y};
  };
  const auto add_for_map = [&](std::size_t first, const Affine& outer) {
    const Point pull = pull_within(outer);
    const Coefficients own{pull.x * point.x, pull.x * point.y, pull.y * point.x,
                           pull.y * point.y, pull.x,           pull.y};
    for (std::size_t index = 0; index < own.size(); ++index) row[first + index] += own[index];
  };
  const Point on_trunk = pull_within(path.back().to_pixels);
  for (const auto& [corner, share] :
       {std::pair(place.from, 1 - place.share), {place.to, place.share}}) {
    const std::size_t first =
        kCoefficients * fit.code.size() + 2 * static_cast<std::size_t>(corner);
    row[first] += share * on_trunk.x;
    row[first + 1] += share * on_trunk.y;
  }
  for (std::size_t level = path.size() - 1; level > 0; --level) {
    const auto map = static_cast<std::size_t>(path[level].map);
    add_for_map(kCoefficients * map, path[level - 1].to_pixels);
    point = fit.code[map].transform * point;
  }
  // The first placement stays, since the maps can move in its stead.
  if (const int copy = path.front().placement; copy > 0)
    add_for_map(row.size() - kCoefficients * (fit.placements.size() - copy),
                path.front().to_pixels * inverse(fit.placements[copy]));
}

}  // namespace ifsfit
