#include "model/pull_back.hpp"

namespace ifsfit {
namespace {

/// Calls `visit` with a reference to each unknown.
void for_each_unknown(auto& model, const auto& visit) {
  const auto visit_map = [&](auto& m) {
    for (auto* coefficient : {&m.a, &m.b, &m.c, &m.d, &m.e, &m.f}) visit(*coefficient);
  };
  for (auto& map : model.maps) visit_map(map.transform);
  if (model.trunk) {
    for (auto& part : model.trunk->parts) {
      for (auto& corner : part.points) {
        visit(corner.x);
        visit(corner.y);
      }
    }
  }
  for (auto& placement : model.placements) visit_map(placement);
}

}  // namespace

std::vector<double> unknowns_of(const Model& model) {
  std::vector<double> unknowns;
  for_each_unknown(model, [&](double value) { unknowns.push_back(value); });
  return unknowns;
}

void set_unknowns(Model& model, std::span<const double> unknowns) {
  auto next = unknowns.begin();
  for_each_unknown(model, [&](double& value) { value = *next++; });
}

int corners_of(std::span<const TrunkPart> parts) {
  std::size_t corners = 0;
  for (const TrunkPart& part : parts) corners += part.points.size();
  return static_cast<int>(corners);
}

void pull_back(const System& system, LimbPath path, Point point, std::optional<ShapePlace> place,
               Point direction, std::span<double> row) {
  const auto pull_within = [&](const Limb& limb) {
    const Affine& m = limb.to_pixels;
    return Point{m.a * direction.x + m.c * direction.y, m.b * direction.x + m.d * direction.y};
  };
  const int own_maps = system.own_maps();
  if (place) {
    const Point pull = pull_within(path.back());
    for (const auto& [corner, share] :
         {std::pair(place->from, 1 - place->share), {place->to, place->share}}) {
      row[kCoefficients * own_maps + 2 * corner] += share * pull.x;
      row[kCoefficients * own_maps + 2 * corner + 1] += share * pull.y;
    }
  }
  for (std::size_t at = path.size() - 1; at > 0 && path[at].map != own_maps; --at) {
    const int map = path[at].map;
    const Point pull = pull_within(path[at - 1]);
    const Coefficients own{pull.x * point.x, pull.x * point.y, pull.y * point.x,
                           pull.y * point.y, pull.x,           pull.y};
    const int first =
        kCoefficients * map + (map > own_maps ? 2 * corners_of(system.shape.parts) : 0);
    for (int index = 0; index < kCoefficients; ++index) row[first + index] += own[index];
    point = system.maps[map].transform * point;
  }
}

}  // namespace ifsfit
