#include "search/core/moments.hpp"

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
  std::vector<Point> centres(count);
  for (Point& centre : centres) centre = random.pick(points);
  std::vector<std::vector<Point>> cells(count);
  for (int round = 0; round < kCellRounds; ++round) {
    for (auto& cell : cells) cell.clear();
    for (const Point point : points)
      cells[std::ranges::min_element(centres, {},
                                     [&](Point centre) { return squared_length(point - centre); }) -
            centres.begin()]
          .push_back(point);
    for (int index = 0; index < count; ++index) {
      if (cells[index].empty()) cells[index].push_back(centres[index]);
      centres[index] = moment_frame(cells[index], kLeastSpread) * Point{};
    }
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
