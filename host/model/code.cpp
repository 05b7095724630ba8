#include "model/code.hpp"

#include <fmt/core.h>

#include "model/walk.hpp"

namespace ifsfit {
namespace {

/// A flat map such as the fern's stem has no area, but must be drawn.
constexpr double kLeastArea = 0.01;
/// The same for even weights: no copy is thinner than this share of the whole.
constexpr double kLeastThickness = 0.01;
constexpr double kLeastEvenWeight = 0.004;
constexpr int kBisections = 16;
constexpr int kBoxSamples = 30000;
constexpr std::size_t kMostPairedMaps = 128;  ///< The copies of a longer code have no long tips.
constexpr int kStrayingSamples = 90;          ///< Beyond each side of the bulk.
constexpr double kViewMargin = 0.05;
/// Real files hold half-turns and mirrors, rounded to a few digits.
constexpr double kIsometrySlack = 1e-6;
constexpr int kGrowthSteps = 4000;

/// A map that keeps lengths may still be a glide or a shear, which carries points away.
bool drifts(const Affine& transform) {
  Affine power = transform;
  for (int doubling = 0; doubling < 16; ++doubling) power = power * power;
  const double start = 1 + length({transform.e, transform.f}) + singular_values(transform).larger;
  return !(length({power.e, power.f}) + singular_values(power).larger < kGrowthSteps * start);
}

bool expands(const Affine& transform) {
  const double radius = spectral_radius(transform);
  return !(radius < 1 + kIsometrySlack) || (radius > 1 - kIsometrySlack && drifts(transform));
}

Box bulk_box(const Code& code) {
  Random random(0);
  std::array<std::vector<double>, 2> values;
  for (const Point point : Walker(lower(code)).points(kBoxSamples, random)) {
    values[0].push_back(std::isnan(point.x) ? 0 : point.x);
    values[1].push_back(std::isnan(point.y) ? 0 : point.y);
  }
  for (auto& axis : values) std::ranges::sort(axis);
  return {{values[0][kStrayingSamples], values[1][kStrayingSamples]},
          {values[0].rbegin()[kStrayingSamples], values[1].rbegin()[kStrayingSamples]}};
}

}  // namespace

std::vector<Affine> transforms_of(const Code& code) {
  std::vector<Affine> transforms;
  for (const Map& map : code) transforms.push_back(map.transform);
  return transforms;
}

Code code_from(std::span<const Affine> transforms) {
  Code code;
  for (const Affine& transform : transforms) code.push_back({transform});
  weigh_by_area(code);
  return code;
}

Code conjugate(Code code, const Affine& change) {
  for (Map& map : code) map.transform = conjugate(map.transform, change);
  return code;
}

bool have_same_maps(const Code& first, const Code& second, const Affine& frame, double distance) {
  return first.size() == second.size() && std::ranges::all_of(first, [&](const Map& map) {
           return std::ranges::any_of(second, [&](const Map& twin) {
             return map_distance(map.transform, twin.transform, frame) < distance;
           });
         });
}

Affine mean_map(const Code& code) {
  Affine mean = scaling(0, 0);
  for (const Map& map : code)
    mean = shifted(mean, 1 / static_cast<double>(code.size()), map.transform);
  return mean;
}

void normalise_probabilities(Code& code) {
  double sum = 0;
  for (const Map& map : code) sum += map.probability;
  for (Map& map : code) map.probability /= sum;
}

void weigh_by_area(Code& code) {
  for (Map& map : code)
    map.probability = std::max(std::abs(determinant(map.transform)), kLeastArea);
  normalise_probabilities(code);
}

void weigh_evenly(Code& code) {
  // Eigenvalue moduli stand in for the larger singular value where a stretch pushes it past 1.
  std::vector<SingularValues> sizes;
  for (const Map& map : code) {
    SingularValues size = singular_values(map.transform);
    if (size.larger >= 1) {
      const double radius = std::max(spectral_radius(map.transform), kLeastThickness);
      size = {radius, size.larger * size.smaller / radius};
    }
    sizes.push_back({size.larger, std::max(size.smaller, kLeastThickness)});
  }
  double low = 1;
  double high = 2;
  for (int round = 0; round < kBisections; ++round) {
    const double dimension = (low + high) / 2;
    double sum = 0;
    for (std::size_t index = 0; index < code.size(); ++index) {
      const double weight = sizes[index].larger * std::pow(sizes[index].smaller, dimension - 1);
      code[index].probability = std::max(weight, kLeastEvenWeight);
      sum += weight;
    }
    (sum > 1 ? low : high) = dimension;
  }
  normalise_probabilities(code);
}

std::optional<std::string> why_unbounded(const Code& code) {
  for (std::size_t first = 0; first < code.size(); ++first) {
    if (expands(code[first].transform)) {
      return fmt::format("map {} carries points away without bound", first + 1);
    }
    for (std::size_t second = 0; second < first; ++second) {
      if (expands(code[first].transform * code[second].transform)) {
        return fmt::format("maps {} and {} in turn carry points away without bound", second + 1,
                           first + 1);
      }
    }
  }
  if (!contracts_on_average(lower(code))) return "the maps do not contract";
  return std::nullopt;
}

// Only a map that stretches can make maps unbounded in turn that are each bounded alone.
bool may_stray(const Code& code) {
  return std::ranges::any_of(
             code, [](const Map& map) { return singular_values(map.transform).larger >= 1; }) &&
         why_unbounded(code);
}

Color default_color(std::size_t index) {
  static constexpr std::array<Color, 10> kColors{{{27, 120, 55},
                                                  {33, 102, 172},
                                                  {214, 96, 39},
                                                  {118, 42, 131},
                                                  {191, 155, 0},
                                                  {0, 150, 150},
                                                  {178, 24, 43},
                                                  {90, 90, 90},
                                                  {222, 100, 174},
                                                  {127, 170, 40}}};
  return kColors[index % kColors.size()];
}

std::vector<Point> attractor_sample(const Code& code) {
  Code even = code;
  weigh_evenly(even);
  Random random(0);
  std::vector<Point> points = Walker(lower(even)).points(kBoxSamples, random);
  // Tips are fixed points and their images, which a random walk reaches too seldom.
  for (const Map& inner : code) {
    if (spectral_radius(inner.transform) > 1 - kIsometrySlack) continue;
    for (const Map& outer : code.size() > kMostPairedMaps ? std::span(&inner, 1) : std::span(code))
      points.push_back(outer.transform * fixed_point(inner.transform));
  }
  return points;
}

Box attractor_box(const Code& code) {
  if (may_stray(code)) return bulk_box(code);
  Box box;
  for (const Point point : attractor_sample(code)) box.include(point);
  return box;
}

View framing_view(const Code& code) { return framing_view(attractor_box(code)); }

View framing_view(const Box& box) {
  const double half = box.longer_side() > 0 ? box.longer_side() * (0.5 + kViewMargin) : 1;
  const Point centre = box.centre();
  return {centre.x - half, centre.y - half, centre.x + half, centre.y + half};
}

}  // namespace ifsfit
