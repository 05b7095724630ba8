#include "model/checks.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "ifsfit/error.hpp"
#include "ifsfit/text.hpp"
#include "model/blend.hpp"
#include "model/walk.hpp"

namespace ifsfit {
namespace {

/// Far beyond any picture, and small enough that products of coefficients cannot overflow.
constexpr double kLargestNumber = 1e30;
constexpr std::size_t kMaxPlacements = 256;

bool is_usable(double value) { return std::abs(value) < kLargestNumber; }

}  // namespace

void check_maps(const std::vector<Map>& maps, std::string_view place) {
  const auto refuse = [&](const std::string& cause) {
    throw InputError(fmt::format("{}: {}", place, cause));
  };
  if (maps.empty()) refuse("there are no maps");
  if (maps.size() > kMaxFileMaps) refuse(fmt::format("there are more than {} maps", kMaxFileMaps));
  for (std::size_t index = 0; index < maps.size(); ++index) {
    const Map& map = maps[index];
    if (!std::ranges::all_of(coefficients(map.transform), is_usable) ||
        !is_usable(map.probability)) {
      refuse(fmt::format("map {} holds NaN or a number that is too large", index + 1));
    }
    if (map.probability < 0) refuse(fmt::format("map {} has a negative probability", index + 1));
  }
  if (std::ranges::none_of(maps, [](const Map& map) { return map.probability > 0; })) {
    refuse("every probability is 0");
  }
  if (contracts_on_average(lower(maps))) return;
  refuse("the system is unbounded: " + why_unbounded(maps).value_or("the maps do not contract"));
}

void check_rule(const Rule& rule, const std::vector<Map>& maps) {
  if (rule.empty()) return;
  require(rule.size() == maps.size(), "the rule must have a row for each map");
  for (std::size_t last = 0; last < rule.size(); ++last) {
    const std::string place = fmt::format("the rule's row {}", last + 1);
    require(rule[last].size() == maps.size(), place + " must have a number for each map");
    double chances = 0;
    for (std::size_t map = 0; map < maps.size(); ++map) {
      if (!is_usable(rule[last][map]) || rule[last][map] < 0)
        throw InputError(place + " holds NaN, or a number that is negative or too large");
      chances += rule[last][map] * maps[map].probability;
    }
    require(chances > 0 || maps[last].probability == 0, place + " lets no map follow");
  }
  require(!may_stray(maps) || contracts_on_average(lower(Model{.maps = maps, .rule = rule})),
          "the system is unbounded: the rule keeps the game among maps that do not contract");
}

void check_trunk(const Trunk& trunk, const std::vector<Map>& maps) {
  require(trunk.depth >= 0 && trunk.depth <= kAllLevels,
          fmt::format("the trunk's depth must be from 0 to {}", kAllLevels));
  require(trunk.pen >= 0 && is_usable(trunk.pen), "the trunk's pen must be a width of 0 or more");
  require(!trunk.parts.empty(), "the trunk has no parts");
  std::size_t points = 0;
  for (const TrunkPart& part : trunk.parts) {
    const std::size_t least_in_stroke = trunk.joining ? 1 : 2;
    require(part.points.size() >= (part.kind == PartKind::kStroke ? least_in_stroke : 3),
            "a stroke of the trunk needs 2 points, and an outline or a polygon 3");
    for (const Point point : part.points)
      require(is_usable(point.x) && is_usable(point.y),
              "the trunk holds NaN or a number that is too large");
    points += part.points.size();
  }
  require(points <= kMaxTrunkPoints,
          fmt::format("the trunk has more than {} points", kMaxTrunkPoints));
  if (trunk.joining) {
    require(trunk.is_start_shape && trunk.parts.size() == 1 &&
                trunk.parts.front().kind == PartKind::kStroke,
            "only a start shape of one stroke can be joined");
    require(trunk.joining->backwards.size() == maps.size(),
            "the joining must say for each map whether it runs backwards");
  }
  if (const auto cause = why_unbounded(maps))
    throw InputError("a trunk needs maps that contract, but " + *cause);
}

void check_model(const Model& model) {
  check_maps(model.maps, "the model");
  check_rule(model.rule, model.maps);
  require(model.placements.size() <= kMaxPlacements,
          fmt::format("there are more than {} placements", kMaxPlacements));
  for (const Affine& placement : model.placements)
    require(std::ranges::all_of(coefficients(placement), is_usable) &&
                is_usable(1 / determinant(placement)),
            "a placement is flat, or holds NaN or a number that is too large");
  if (model.blend) check_blend(*model.blend);
  if (model.trunk) check_trunk(*model.trunk, model.maps);
}

void check_view(const View& view) {
  if (!std::ranges::all_of(std::array{view.x0, view.y0, view.x1, view.y1}, is_usable) ||
      view.x0 >= view.x1 || view.y0 >= view.y1 || !is_usable(1 / (view.x1 - view.x0)) ||
      !is_usable(1 / (view.y1 - view.y0))) {
    throw InputError("the view needs finite x0 < x1 and y0 < y1");
  }
  if (view.width < 1 || view.height < 1 || std::int64_t{view.width} * view.height > kMaxPixels) {
    throw InputError(fmt::format("the view is {}x{}, but must have 1 pixel to {} megapixels",
                                 view.width, view.height, kMaxPixels / 1'000'000));
  }
}

}  // namespace ifsfit
