// A line drawing is tidied by spelling it, and reading that back. Its copies then meet exactly.
#include <algorithm>

#include "ifsfit/error.hpp"
#include "lsystem/spelling.hpp"
#include "model/extent.hpp"
#include "model/stretch.hpp"

namespace ifsfit {
namespace {

constexpr Slack kFittedSlack{3, 0.03};
constexpr int kMostPlainTurns = 24;  ///< To the circle.
constexpr double kPlainAngleSlack = 0.3, kWholeDegreeSlack = 0.06;

/// The centres of the copies, in the order in which the pen comes to them.
std::vector<Point> landmarks_of(const Model& model, const Route& route) {
  Point centre = fixed_point(mean_map(model.maps));
  // A picture tells where the stage lies far better than where its limit would.
  if (const auto& trunk = model.trunk; trunk && trunk->is_start_shape) {
    centre = 0.5 * (trunk->parts.front().points.front() + trunk->parts.front().points.back());
    for (int depth = 1; depth < trunk->depth; ++depth) centre = mean_map(model.maps) * centre;
  }
  const std::vector<Affine> placements = placements_of(model);
  std::vector<Point> marks;
  if (model.is_tree()) marks.push_back(route.chord.front());
  for (const Leg& side : route.axiom) {
    for (const Leg& leg : route.production) {
      if (side.role == Leg::kCopy && leg.role == Leg::kCopy)
        marks.push_back(placements[side.map] * model.maps[leg.map].transform * centre);
    }
  }
  return marks;
}

/// The same route, through a model whose maps and placements are in the pen's order.
Route in_order(Route route) {
  for (std::vector<Leg>* legs : {&route.axiom, &route.production}) {
    int count = 0;
    for (Leg& leg : *legs) leg.map = leg.role == Leg::kCopy ? count++ : -1;
  }
  route.chord = {};
  return route;
}

Model in_pens_order(const Model& model) {
  std::vector<std::size_t> order;
  for (const Leg& leg : route_of(unstretched(model)).value_or(Route{}).production) {
    if (leg.role == Leg::kCopy) order.push_back(leg.map);
  }
  return order.size() == model.maps.size() ? reordered(model, order) : model;
}

/// One round of the maps goes into the placements.
std::vector<Affine> placed_copies(const Model& model) {
  std::vector<Affine> placements;
  for (const Affine& placement : model.placements) {
    for (const Map& map : model.maps) placements.push_back(placement * map.transform);
  }
  return placements;
}

std::optional<Model> read_back(const Model& fitted, const Trunk& trunk, const Spelling& spelling) {
  Model own;
  try {
    own = model_of(spelling.system());
  } catch (const InputError&) {
    return std::nullopt;
  }
  if (!own.trunk || kind_of(own) != kind_of(fitted) || own.maps.size() != fitted.maps.size() ||
      own.placements.size() != fitted.placements.size())
    return std::nullopt;
  own = conjugate(own, nearest_similarity(landmarks_of(own, in_order(spelling.route())),
                                          landmarks_of(fitted, spelling.route())));
  Model model = fitted;
  model.placements = own.placements;
  model.trunk = trunk;
  model.trunk->parts = own.trunk.value_or(trunk).parts;
  model.trunk->joining = own.trunk.value_or(trunk).joining;
  std::size_t next = 0;
  for (const Leg& leg : spelling.route().production) {
    if (leg.role != Leg::kCopy) continue;
    model.maps[next] = {own.maps[next].transform, own.maps[next].probability,
                        fitted.maps[leg.map].color};
    if (model.blend && fitted.blend) model.blend->pulls[next] = fitted.blend->pull_of(leg.map);
    ++next;
  }
  return model;
}

std::vector<Model> upright_forms(const Model& model) {
  const std::optional<Route> route = model.trunk ? route_of(model) : std::nullopt;
  if (!route || !model.trunk) return {};
  const Spelling spelling(*route, model.trunk->depth, kFittedSlack);
  if (!spelling.is_regular()) return {};
  const double angle = spelling.angle();
  std::vector<double> angles;
  if (const double turns = std::round(360 / angle);
      turns <= kMostPlainTurns &&
      std::abs(360 / turns - angle) <
          (route->plan == Route::kFilling ? kFittedSlack.degrees : kPlainAngleSlack))
    angles.push_back(360 / turns);
  if (std::abs(std::round(angle) - angle) < kWholeDegreeSlack) angles.push_back(std::round(angle));
  angles.push_back(std::round(100 * angle) / 100);
  std::vector<Model> forms;
  for (const double each : angles) {
    if (std::optional<Model> form = read_back(model, *model.trunk, spelling.with_angle(each)))
      forms.push_back(std::move(*form));
  }
  return forms;
}

}  // namespace

std::vector<Model> regular_forms(const Model& model) {
  std::vector<Model> forms = upright_forms(model);
  if (const std::optional<Affine> stretch = stretch_in(model)) {
    for (const Model& form : upright_forms(unstretched(model)))
      forms.push_back(conjugate(form, *stretch));
  }
  return forms;
}

std::optional<Model> without_mirrors(const Model& model) {
  if (model.maps.size() != 2 || model.is_tree() || model.blend) return std::nullopt;
  const std::optional<Route> route = route_of(unstretched(model));
  // Two flips make none.
  if (!route ||
      std::ranges::any_of(
          route->production,
          [](const Leg& leg) { return leg.role == Leg::kCopy && leg.variant == 0; }) ||
      determinant(model.maps[0].transform) * determinant(model.maps[1].transform) < 0)
    return std::nullopt;
  Model plain = model;
  plain.maps.clear();
  const std::vector<bool> backwards =
      model.trunk && model.trunk->joining ? model.trunk->joining->backwards : std::vector<bool>(2);
  Joining joining{{}, model.trunk && model.trunk->joining && model.trunk->joining->is_closed};
  for (const int outer : {0, 1}) {
    for (const int step : {0, 1}) {
      const int inner = backwards[outer] ? 1 - step : step;
      const Map& first = model.maps[outer];
      plain.maps.push_back({first.transform * model.maps[inner].transform,
                            first.probability * model.maps[inner].probability, first.color});
      joining.backwards.push_back(backwards[outer] != backwards[inner]);
    }
  }
  if (!plain.trunk) return in_pens_order(plain);
  if (plain.trunk->depth % 2 != 0) {
    if (model.placements.empty() || plain.trunk->joining) return std::nullopt;
    plain.placements = placed_copies(model);
  }
  plain.trunk->depth /= 2;
  if (plain.trunk->joining) plain.trunk->joining = joining;
  return with_first_copy_in_place(plain);
}

}  // namespace ifsfit
