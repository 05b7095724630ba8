#include "search/evolve/moves.hpp"

#include "search/evolve/settings.hpp"

namespace ifsfit {
namespace {

/// The halves of a split overlap a little, and their centres lie this many deviations apart.
constexpr double kHalfWidth = 0.55;
constexpr double kHalfOffset = 0.83;

void drop_map(Code& code, std::size_t index) {
  code.erase(code.begin() + static_cast<std::ptrdiff_t>(index));
}

}  // namespace

void split_map(Code& code, std::size_t index, const Affine& frame, Random& random) {
  const Affine axes = frame * rotation(random.angle());
  const Affine whole = code[index].transform;
  code.push_back(code[index]);
  code[index].transform = whole * conjugate(Affine{kHalfWidth, 0, 0, 1, kHalfOffset, 0}, axes);
  code.back().transform = whole * conjugate(Affine{kHalfWidth, 0, 0, 1, -kHalfOffset, 0}, axes);
}

void merge_map(Code& code, std::size_t index, const Affine& frame) {
  const Affine first = code[index].transform * frame;
  const double weight = code[index].probability;
  drop_map(code, index);
  Map& partner = *std::ranges::min_element(code, {}, [&](const Map& map) {
    return length(map.transform * frame * Point{} - first * Point{});
  });
  const Affine second = partner.transform * frame;
  partner.probability += weight;
  // Four points at the corners of a square have mean 0 and unit covariance.
  std::vector<Point> corners;
  for (const Point corner : {Point{1, 1}, Point{1, -1}, Point{-1, 1}, Point{-1, -1}})
    corners.insert(corners.end(), {first * corner, second * corner});
  // The larger copy's turn is kept: the orthogonal factor of its polar decomposition.
  const Affine& larger =
      std::abs(determinant(first)) > std::abs(determinant(second)) ? first : second;
  const double mirror = determinant(larger) < 0 ? -1 : 1;
  const Affine turn =
      rotation(std::atan2(larger.c - mirror * larger.b, larger.a + mirror * larger.d)) *
      scaling(1, mirror);
  partner.transform = moment_frame(corners, settings::kLeastSpread) * turn * inverse(frame);
}

void change_map_count(Code& code, MapRange range, const Affine& frame, const MapSource& source,
                      Random& random) {
  const bool can_grow = std::ssize(code) < range.most;
  const bool can_shrink = std::ssize(code) > range.least;
  const bool grows = can_grow && (!can_shrink || random.chance(0.5));
  const bool shrinks = can_shrink && !grows;
  const bool reshapes = random.chance(0.5);
  const std::size_t index = random.below(code.size());
  if (grows && reshapes) return split_map(code, index, frame, random);
  if (shrinks && reshapes) return merge_map(code, index, frame);
  if (!grows) drop_map(code, index);
  if (!shrinks) code.push_back({source(random)});
}

void pad_code(Code& code, int least) {
  const std::size_t own = code.size();
  for (std::size_t next = 0; std::ssize(code) < least; ++next) {
    const Map outer = code[next / own];
    const Map inner = code[next % own];
    code.push_back({outer.transform * inner.transform,
                    outer.probability * inner.probability * settings::kPaddingWeight, outer.color});
  }
  normalise_probabilities(code);
}

}  // namespace ifsfit
