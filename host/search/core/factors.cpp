#include "search/core/factors.hpp"

#include <numbers>
#include <optional>

#include "search/core/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// The root whose eigenvalues lie to the right for a `sign` of 1, or its half turn for -1, if the
/// map has a real one. With a `mirror` of -1, it is one that mirrors.
std::optional<Affine> square_root(const Affine& map, double sign, double mirror = 1) {
  const double area = mirror * std::sqrt(determinant(map));
  const double scale = sign / std::sqrt(map.a + map.d + 2 * area);
  if (!std::isfinite(scale)) return {};
  const Affine linear{
      (map.a + area) * scale, map.b * scale, map.c * scale, (map.d + area) * scale, 0, 0};
  return conjugate(linear, translation(fixed_point(map)));
}

std::vector<Affine> possible_factors(std::span<const Affine> maps, double most_shift) {
  std::vector<Affine> factors;
  const auto offer = [&](const Affine& factor) {
    if (spectral_radius(factor) < kMostFactorRadius &&
        singular_values(factor).larger < kMostStretch / 2 &&
        length({factor.e, factor.f}) < most_shift)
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

/// The copies have the same centre and the same breadth in every direction, as they have if the
/// maps differ by a symmetry of the figure.
bool draw_alike(const Affine& one, const Affine& other, const Affine& frame, double within) {
  const Point centre = frame * Point{};
  if (squared_length(one * centre - other * centre) > within * within) return false;
  return std::ranges::all_of(std::array{0, 1, 2, 3}, [&](int eighths) {
    const auto breadth = [&](const Affine& map) {
      const Affine turned = rotation(eighths * std::numbers::pi / 4) * map * frame;
      return std::hypot(turned.a, turned.b);
    };
    return std::abs(breadth(one) - breadth(other)) < within;
  });
}

/// Of one, two or three of the `factors`.
bool is_composite(const Affine& map, const Code& factors, const Affine& frame, double within) {
  const auto is_map = [&](const Affine& product) {
    return draw_alike(product, map, frame, within);
  };
  for (const Map& first : factors) {
    if (is_map(first.transform)) return true;
    for (const Map& second : factors) {
      const Affine pair = first.transform * second.transform;
      if (is_map(pair) || std::ranges::any_of(factors, [&](const Map& third) {
            return is_map(pair * third.transform);
          }))
        return true;
    }
  }
  return false;
}

/// How many of the maps are the factor after another. It spares a long code most of the trials.
int products_among(const Code& code, const Affine& factor, const Affine& frame, double within) {
  return static_cast<int>(std::ranges::count_if(code, [&](const Map& inner) {
    const Affine product = factor * inner.transform;
    const Point centre = product * frame * Point{};
    return std::ranges::any_of(code, [&](const Map& map) {
      return squared_length(map.transform * (frame * Point{}) - centre) < within * within &&
             map_distance(product, map.transform, frame) < within;
    });
  }));
}

/// The code whose products in pairs are this one's maps, if `first` is one of its maps.
std::optional<Code> root_with(const Affine& first, const Code& code, const Affine& frame,
                              double within) {
  const auto find = [&](const Affine& wanted) {
    return std::ranges::find_if(
        code, [&](const Map& map) { return map_distance(wanted, map.transform, frame) < within; });
  };
  Code root;
  for (const Map& map : code) {
    const Affine other = inverse(first) * map.transform;
    if (const auto square = find(other * other); square != code.end())
      root.push_back({other, std::sqrt(square->probability), square->color});
  }
  if (root.size() * root.size() != code.size() || !std::ranges::all_of(code, [&](const Map& map) {
        return is_composite(map.transform, root, frame, within);
      }))
    return std::nullopt;
  normalise_probabilities(root);
  return root;
}

/// A code of all products in pairs has none of its factors among its maps.
std::optional<Code> root_of(const Code& code, const Affine& frame, double within) {
  const auto side = static_cast<std::size_t>(std::lround(std::sqrt(code.size())));
  if (side < 2 || side * side != code.size()) return std::nullopt;
  for (const Map& map : code) {
    for (const auto& [sign, mirror] : {std::pair(1, 1), {-1, 1}, {1, -1}, {-1, -1}}) {
      const std::optional<Affine> first = square_root(map.transform, sign, mirror);
      if (auto root = first ? root_with(*first, code, frame, within) : std::nullopt) return root;
    }
  }
  return std::nullopt;
}

}  // namespace

std::vector<Affine> factor_hints(std::span<const Affine> maps, std::size_t most, Random& random) {
  std::vector<Affine> hints = possible_factors(maps, 1);
  random.shuffle(hints);
  hints.resize(std::min(hints.size(), most));
  return hints;
}

std::vector<Code> factorings(const Code& code, const Affine& frame, double tolerance) {
  if (code.size() > kMostFactoredMaps) return {};
  const double radius = radius_of(frame);
  if (std::optional<Code> root = root_of(code, frame, tolerance * radius))
    return {std::move(*root)};
  Code maps = code;
  // A composite is smaller than its factors, so they come before it.
  std::ranges::stable_sort(maps, std::ranges::greater(),
                           [](const Map& map) { return std::abs(determinant(map.transform)); });
  std::vector<Code> shorter;
  for (const Affine& factor : possible_factors(transforms_of(maps), kMostStretch * radius)) {
    if (code.size() > kLongCode && products_among(maps, factor, frame, tolerance * radius) < 2)
      continue;
    if (std::ranges::any_of(shorter, [&](const Code& known) {
          return map_distance(known.front().transform, factor, frame) < tolerance * radius;
        }))
      continue;
    Code kept{{factor, kLeastProbability, maps.front().color}};
    for (const Map& map : maps) {
      if (is_composite(map.transform, kept, frame, tolerance * radius)) {
        kept.front().probability += map.probability;
      } else {
        kept.push_back(map);
      }
    }
    normalise_probabilities(kept);
    if (kept.size() < maps.size()) shorter.push_back(std::move(kept));
  }
  std::ranges::stable_sort(shorter, {}, &Code::size);
  shorter.resize(std::min<std::size_t>(shorter.size(), kMostFactorings));
  return shorter;
}

Code without_twins(const Code& code, const Affine& frame) {
  const Point centre = frame * Point{};
  // The area of a flat map's copy is only noise.
  const auto size_of = [](const Map& map) { return singular_values(map.transform).larger; };
  Code kept;
  for (const Map& map : code) {
    const auto twin = std::ranges::find_if(kept, [&](const Map& other) {
      return std::abs(size_of(other) - size_of(map)) < kSameScales * size_of(map) &&
             length(other.transform * centre - map.transform * centre) < kSamePiece * size_of(map);
    });
    if (twin == kept.end()) {
      kept.push_back(map);
    } else {
      twin->probability += map.probability;
    }
  }
  normalise_probabilities(kept);
  return kept;
}

Code with_more_maps(Code code, int count) {
  const Code factors = code;
  const Code halves(2, {{}, 0.5});
  while (std::ssize(code) < count) {
    const auto largest = std::ranges::max_element(
        code, {}, [](const Map& map) { return std::abs(determinant(map.transform)); });
    const Map outer = *largest;
    code.erase(largest);
    const bool has_room = factors.size() > 1 && std::ssize(code) + std::ssize(factors) <= count;
    for (const Map& inner : has_room ? factors : halves)
      code.push_back(
          {outer.transform * inner.transform, outer.probability * inner.probability, outer.color});
  }
  return code;
}

}  // namespace ifsfit
