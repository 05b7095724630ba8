#include "book/symmetries.hpp"

#include <utility>

#include "ifsfit/description.hpp"

namespace ifsfit {
namespace {

/// A symmetry that takes copies to copies keeps the mean of their areas' weights.
Point centre_of(std::span<const Affine> maps) {
  Affine sum{0, 0, 0, 0, 0, 0};
  double areas = 0;
  for (const Affine& map : maps) areas += std::abs(determinant(map));
  for (const Affine& map : maps) sum = shifted(sum, std::abs(determinant(map)) / areas, map);
  return fixed_point(sum);
}

bool is_among(const Affine& map, std::span<const Affine> others, double size, double tolerance) {
  return std::ranges::any_of(others, [&](const Affine& other) {
    return map_distance(map, other, scaling(size, size)) < tolerance * size;
  });
}

/// The turns and mirrors about the origin that take the farthest copy's centre to another's.
std::vector<Affine> possible_symmetries(std::span<const Affine> maps, Point farthest,
                                        double tolerance) {
  std::vector<Affine> all;
  const double from = std::atan2(farthest.y, farthest.x);
  for (const Affine& map : maps) {
    if (std::abs(length({map.e, map.f}) / length(farthest) - 1) > tolerance) continue;
    for (const double mirror : {1, -1})
      all.push_back(rotation(std::atan2(map.f, map.e)) * scaling(1, mirror) * rotation(-from));
  }
  return all;
}

/// Each of a set is a symmetry if it takes every map to one of the maps followed by one of the set.
/// So those that do not are dropped until none is left that does not.
std::vector<Affine> symmetries_of(std::span<const Affine> maps, double tolerance) {
  const Affine farthest = std::ranges::max(maps, {}, [](const Affine& map) {
    return length({map.e, map.f});
  });
  const double size = length({farthest.e, farthest.f});
  if (!(size > 0)) return {};
  std::vector<Affine> kept = possible_symmetries(maps, {farthest.e, farthest.f}, tolerance);
  for (std::size_t before = 0; std::exchange(before, kept.size()) != kept.size();) {
    const std::vector<Affine> set = kept;
    std::erase_if(kept, [&](const Affine& symmetry) {
      return !std::ranges::all_of(maps, [&](const Affine& map) {
        return std::ranges::any_of(maps, [&](const Affine& other) {
          return is_among(inverse(other) * symmetry * map, set, size, tolerance);
        });
      });
    });
  }
  return kept;
}

double clumsiness_of(const Affine& map) {
  const MapShape shape = shape_of(map);
  // Of equal turns, the anticlockwise one is taken.
  return (shape.mirrored ? 1000 : 0) + std::abs(shape.degrees - 1e-3);
}

}  // namespace

std::vector<Affine> plainest_maps(std::vector<Affine> maps, double tolerance) {
  const Affine from_centre = translation(centre_of(maps));
  for (Affine& map : maps) map = conjugate(map, inverse(from_centre));
  const std::vector<Affine> symmetries = symmetries_of(maps, tolerance);
  for (Affine& map : maps) {
    const Affine given = map;
    for (const Affine& symmetry : symmetries) {
      if (clumsiness_of(given * symmetry) < clumsiness_of(map) - std::max(1e-6, 100 * tolerance))
        map = given * symmetry;
    }
    map = conjugate(map, from_centre);
  }
  return maps;
}

}  // namespace ifsfit
