#include "ifsfit/description.hpp"

#include <fmt/core.h>

#include <utility>

#include "model/checks.hpp"
#include "model/stretch.hpp"
#include "model/walk.hpp"

namespace ifsfit {
namespace {

/// Fitted maps are never quite similarities.
constexpr double kSimilaritySlack = 0.02;
constexpr double kMostProducts = 5000;
constexpr int kLongestProduct = 12;
constexpr int kDimensionBisections = 40;
/// Copies that only touch share fewer of this grid's cells than this.
constexpr int kOverlapGrid = 384;
constexpr double kOverlapShare = 0.04;
constexpr int kOverlapPoints = 150'000;

/// Falconer's function, summed over the maps.
double singular_value_sum(std::span<const SingularValues> sizes, double dimension) {
  double sum = 0;
  for (const auto [larger, smaller] : sizes)
    sum += dimension <= 1 ? std::pow(larger, dimension) : larger * std::pow(smaller, dimension - 1);
  return sum;
}

/// Where that sum stops growing from products of one length to the next.
double critical_exponent(const System& system) {
  int length = 1;
  while (length < kLongestProduct && std::pow(system.own_maps(), length + 1) <= kMostProducts)
    ++length;
  std::array<std::vector<SingularValues>, 2> sizes;
  for (const int extra : {0, 1})
    std::ranges::transform(compositions_of(system, length - 1 + extra),
                           std::back_inserter(sizes.at(extra)), singular_values);
  double low = 0;
  double high = 2;
  for (int round = 0; round < kDimensionBisections; ++round) {
    const double middle = (low + high) / 2;
    (singular_value_sum(sizes[1], middle) > singular_value_sum(sizes[0], middle) ? low : high) =
        middle;
  }
  return low;
}

/// Mauldin and Williams's: where the matrix of the maps' sizes, for the pairs that may occur, has a
/// spectral radius of 1. It is exact for similarities, and an upper bound for other maps.
double ruled_exponent(const System& system) {
  constexpr int kPowerSteps = 200;
  const std::vector<double> shares = shares_of(system);
  const auto grows = [&](double dimension) {
    std::vector<double> sizes(shares.size(), 1);
    double growth = 0;
    for (int step = 0; step < kPowerSteps; ++step) {
      // Adding the identity keeps a rule that goes round in a cycle from swinging.
      const std::vector<double> earlier = sizes;
      for (std::size_t map = 0; map < shares.size(); ++map) {
        const SingularValues own = singular_values(system.maps[map].transform);
        const double size = shares[map] > 0 ? singular_value_sum({&own, 1}, dimension) : 0;
        for (const System::Edge edge : system.symbols[system.maps[map].symbol])
          sizes[map] += size * earlier[edge.map];
      }
      growth = std::ranges::max(sizes);
      for (double& size : sizes) size /= growth;
    }
    return growth > 2;
  };
  double low = 0;
  double high = 2;
  for (int round = 0; round < kDimensionBisections / 2; ++round) {
    const double middle = (low + high) / 2;
    (grows(middle) ? low : high) = middle;
  }
  return low;
}

bool copies_overlap(Model model) {
  constexpr int kShared = -1;
  View view = framing_view(model.maps);
  view.width = view.height = kOverlapGrid;
  weigh_evenly(model.maps);
  const Affine to_cells = plane_to_pixels(view);
  std::vector<int> owners(std::size_t{kOverlapGrid} * kOverlapGrid);
  Random random(0);
  Walker walker(lower(model));
  for (int point = 0; point < kOverlapPoints; ++point) {
    const Footstep& step = walker.next(random);
    const int map = 1 + step.map;
    const Point at = to_cells * step.point;
    if (!(at.x >= 0 && at.y >= 0 && at.x < kOverlapGrid && at.y < kOverlapGrid)) continue;
    int& owner = owners[static_cast<int>(at.y) * kOverlapGrid + static_cast<int>(at.x)];
    owner = owner == 0 || owner == map ? map : kShared;
  }
  return static_cast<double>(std::ranges::count(owners, kShared)) >
         kOverlapShare * static_cast<double>(std::ssize(owners) - std::ranges::count(owners, 0));
}

}  // namespace

MapShape shape_of(const Affine& map) {
  const SingularValues scales = singular_values(map);
  // The sign of a flat map's area is only noise.
  const bool is_mirrored =
      determinant(map) < 0 && scales.smaller > kSimilaritySlack * scales.larger;
  const double mirror = is_mirrored ? -1 : 1;
  const Point fixed = fixed_point(map);
  return {scales.larger, scales.smaller,
          std::atan2(map.c - mirror * map.b, map.a + mirror * map.d) * 180 / std::numbers::pi,
          is_mirrored, std::isfinite(fixed.x + fixed.y) ? std::optional(fixed) : std::nullopt};
}

Dimension dimension_of(const Model& model) {
  check_model(model);
  const Model upright = unstretched(model);
  const bool are_similar = std::ranges::all_of(upright.maps, [](const Map& map) {
    const SingularValues scales = singular_values(map.transform);
    return scales.smaller >= (1 - kSimilaritySlack) * scales.larger;
  });
  const System system = lower(upright);
  Dimension dimension{system.has_memory() ? ruled_exponent(system) : critical_exponent(system),
                      are_similar, copies_overlap(model)};
  if (system.shape.is_on_every_level)
    dimension.of_trunk =
        std::ranges::count(system.shape.parts, PartKind::kPolygon, &TrunkPart::kind) > 0 ? 2 : 1;
  return dimension;
}

std::string dimension_text(const Dimension& dimension) {
  const char* remark = dimension.of_similarities
                           ? ""
                           : ", which is the attractor's own for almost all placings of these maps";
  std::string text = fmt::format(
      "{} dimension {:.3f}{}{}.", dimension.of_similarities ? "Similarity" : "Affinity",
      dimension.value, dimension.of_trunk > 0 ? " for the tips of the fully grown tree" : "",
      dimension.is_upper_bound ? ", only an upper bound because the copies overlap" : remark);
  if (dimension.of_trunk > dimension.value)
    text += fmt::format(" With its trunk, the tree has dimension {}.", dimension.of_trunk);
  return text;
}

std::string dimension_words(const Dimension& dimension) {
  if (dimension.of_trunk >= dimension.value) return std::to_string(dimension.of_trunk);
  const char* doubt = dimension.of_similarities ? "" : "about ";
  return fmt::format("{}{:.3f}", dimension.is_upper_bound ? "at most " : doubt, dimension.value);
}

std::string shape_table(const Model& model) {
  const auto shown = [](double value, double steps) {
    return std::round(value * steps) / steps + 0;
  };  // Never -0.
  std::string table = "map         scales     turn  mirror  fixed point\n";
  for (std::size_t index = 0; index < model.maps.size(); ++index) {
    const MapShape shape = shape_of(model.maps[index].transform);
    const auto fixed = shape.fixed_point;
    table += fmt::format(
        "{:3}  {:.4f} {:.4f}  {:7.1f}  {:6}  {}\n", index + 1, shape.larger_scale,
        shape.smaller_scale, shown(shape.degrees, 10), shape.mirrored ? "yes" : "no",
        fixed ? fmt::format("({:.4f}, {:.4f})", shown(fixed->x, 1e4), shown(fixed->y, 1e4))
              : "none");
  }
  return table;
}

}  // namespace ifsfit
