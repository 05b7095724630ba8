#include "book/symmetries.hpp"

#include <utility>

#include "ifsfit/description.hpp"

namespace ifsfit {
namespace {

constexpr int kFrameRounds = 40;
constexpr double kThinnestFrame = 1e-5;  ///< Keeps the frame of a figure on one line invertible.
constexpr double kSimilaritySlack = 0.1;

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
  const bool is_uneven = shape.smaller_scale < (1 - kSimilaritySlack) * shape.larger_scale;
  // Of equal turns, the anticlockwise one is taken.
  return (is_uneven ? 2000 : 0) + (shape.mirrored ? 1000 : 0) + std::abs(shape.degrees - 1e-3);
}

}  // namespace

Affine round_frame(std::span<const Affine> maps) {
  Affine mean{0, 0, 0, 0, 0, 0};
  double areas = 0;
  for (const Affine& map : maps) areas += std::abs(determinant(map));
  for (const Affine& map : maps) mean = shifted(mean, std::abs(determinant(map)) / areas, map);
  const Point centre = fixed_point(mean);
  Affine frame = translation(centre) * scaling(0, 0);
  for (int round = 0; round < kFrameRounds; ++round) {
    std::vector<Point> cloud;
    for (const Affine& map : maps) {
      const double weight = std::sqrt(std::abs(determinant(map)));
      for (const Point corner : {Point{1, 1}, {1, -1}, {-1, 1}, {-1, -1}})
        cloud.push_back(weight * (map * (frame * corner) - centre));
    }
    const double scale = std::sqrt(static_cast<double>(maps.size()) / areas);
    const Affine own = moment_frame(cloud, kThinnestFrame * radius_of(frame) / scale);
    frame = translation(centre) * scaling(scale, scale) * linear_part(own);
  }
  return frame;
}

std::vector<Affine> plainest_maps(std::vector<Affine> maps, double tolerance) {
  const Affine frame = round_frame(maps);
  std::vector<Affine> round = maps;
  for (Affine& map : round) map = conjugate(map, inverse(frame));
  const std::vector<Affine> symmetries = symmetries_of(round, tolerance);
  for (Affine& map : maps) {
    const Affine given = map;
    for (const Affine& symmetry : symmetries) {
      const Affine other = given * conjugate(symmetry, frame);
      if (clumsiness_of(other) < clumsiness_of(map) - std::max(1e-6, 100 * tolerance)) map = other;
    }
  }
  return maps;
}

}  // namespace ifsfit
