#include "search/core/moments.hpp"

#include "model/k_means.hpp"
#include "search/core/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// Shrinks a map about the ink's centre until registration would not drop it at once.
Affine tamed(const Affine& map, const Affine& ink_frame) {
  const double scale = kLargestStart / std::max(spectral_radius(map), kLargestStart);
  const Point centre = ink_frame * Point{};
  return map * translation(centre) * scaling(scale, scale) * translation(-1 * centre);
}

}  // namespace

Affine random_turn(Random& random) {
  const Affine turn = rotation(random.angle());
  return turn * scaling(1, random.chance(0.5) ? 1 : -1);
}

Affine matching_moments(const Affine& ink_frame, const Affine& wanted_frame, Random& random) {
  return tamed(wanted_frame * random_turn(random) * inverse(ink_frame), ink_frame);
}

std::vector<std::vector<Point>> k_means_cells(std::span<const Point> points, int count,
                                              Random& random) {
  std::vector<WeightedFeature<2>> samples;
  for (const auto [x, y] : points) samples.push_back({{x, y}});
  std::vector<FeatureCluster<2>> starts(count);
  for (FeatureCluster<2>& start : starts) start.centre = random.pick(samples).feature;
  std::vector<std::vector<Point>> cells;
  for (const auto& [centre, members] : k_means<2>(samples, std::move(starts))) {
    std::vector<Point>& cell = cells.emplace_back();
    for (const int member : members) cell.push_back(points[member]);
    if (cell.empty()) cell.push_back({centre[0], centre[1]});
  }
  return cells;
}

std::vector<Affine> turns_of(const Affine& map, const Affine& frame, int random_turns,
                             Random& random) {
  const Affine white = map * frame;
  const double long_axis =
      std::atan2(2 * (white.a * white.b + white.c * white.d),
                 white.a * white.a + white.c * white.c - white.b * white.b - white.d * white.d) /
      2;
  std::vector<Affine> turns;
  for (const Affine& flip : {scaling(-1, 1), scaling(1, -1), scaling(-1, -1)})
    turns.push_back(map * conjugate(flip, frame * rotation(long_axis)));
  for (int turn = 0; turn < random_turns; ++turn)
    turns.push_back(matching_moments(frame, white, random));
  return turns;
}

}  // namespace ifsfit
