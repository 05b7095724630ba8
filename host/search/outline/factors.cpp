#include "search/outline/factors.hpp"

#include "search/outline/proposals.hpp"
#include "search/outline/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// The root whose eigenvalues lie to the right for a `sign` of 1, or its half turn for -1, if the
/// map has a real one.
std::optional<Affine> square_root(const Affine& map, double sign) {
  const double area = std::sqrt(determinant(map));
  const double scale = sign / std::sqrt(map.a + map.d + 2 * area);
  if (!std::isfinite(scale)) return {};
  const Affine linear{
      (map.a + area) * scale, map.b * scale, map.c * scale, (map.d + area) * scale, 0, 0};
  return conjugate(linear, translation(fixed_point(map)));
}

std::vector<Affine> possible_factors(std::span<const Affine> maps) {
  std::vector<Affine> factors;
  const auto offer = [&](const Affine& factor) {
    if (spectral_radius(factor) < kBoldLimits.radius &&
        singular_values(factor).larger < kMostStretch / 2 && length({factor.e, factor.f}) < 1)
      factors.push_back(factor);
  };
  for (const Affine& map : maps) {
    offer(map);
    for (const double sign : {1, -1}) {
      if (const auto root = square_root(map, sign)) offer(*root);
    }
    for (const Affine& other : maps) {
      if (std::abs(determinant(other)) <= std::abs(determinant(map))) continue;
      offer(inverse(other) * map);
      offer(map * inverse(other));
    }
  }
  return factors;
}

/// Of two or three of the `factors`.
bool is_composite(const Affine& map, std::span<const Affine> factors, const Affine& frame) {
  const auto is_map = [&](const Affine& product) {
    return map_distance(product, map, frame) < kFactorDistance;
  };
  for (const Affine& first : factors) {
    for (const Affine& second : factors) {
      const Affine pair = first * second;
      if (is_map(pair) ||
          std::ranges::any_of(factors, [&](const Affine& third) { return is_map(pair * third); }))
        return true;
    }
  }
  return false;
}

}  // namespace

std::vector<Affine> factor_hints(std::span<const Affine> maps, std::size_t most, Random& random) {
  std::vector<Affine> hints = possible_factors(maps);
  random.shuffle(hints);
  hints.resize(std::min(hints.size(), most));
  return hints;
}

std::optional<Code> factored(const Code& code, const Affine& frame) {
  if (code.size() > kMostFactoredMaps) return std::nullopt;
  std::vector<Affine> maps = transforms_of(code);
  // A composite is smaller than its factors, so they come before it.
  std::ranges::stable_sort(maps, std::ranges::greater(),
                           [](const Affine& map) { return std::abs(determinant(map)); });
  std::vector<Affine> shortest = maps;
  for (const Affine& factor : possible_factors(maps)) {
    std::vector<Affine> kept{factor};
    for (const Affine& map : maps) {
      if (!is_composite(map, kept, frame)) kept.push_back(map);
    }
    if (kept.size() < shortest.size()) shortest = std::move(kept);
  }
  return shortest.size() < maps.size() ? std::optional(code_from(shortest)) : std::nullopt;
}

}  // namespace ifsfit
