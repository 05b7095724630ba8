#include "search/tidy/tidying.hpp"

#include <numeric>

#include "book/symmetries.hpp"
#include "book/ties.hpp"
#include "model/extent.hpp"
#include "model/joints.hpp"
#include "search/tidy/errors.hpp"
#include "search/tidy/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

constexpr double kClosedJoint = 1e-5;

/// A symmetry of the attractor need not keep its density, its blended colours or its rule.
bool has_only_its_shape(const Model& model, double ink_pixels) {
  const auto [least, most] = std::ranges::minmax(model.maps, {}, &Map::probability);
  const double chance = std::max(kEqualProbabilities * most.probability,
                                 kSampleDeviations * std::sqrt(most.probability / ink_pixels));
  return kind_of(model) <= Kind::kStage && model.rule.empty() && !model.blend &&
         (!model.tone || most.probability - least.probability < chance);
}

/// How far from a symmetry a code may be through its errors alone.
double slack_of(std::span<const Uncertainty> all) {
  double mean = 0;
  for (const Uncertainty& own : all)
    mean += std::ranges::max(own.errors) / static_cast<double>(all.size());
  return std::min(kSampleDeviations * mean, kVaguestSymmetry);
}

/// Whether the new maps draw the same stage as the old.
bool keeps_start_shape(const Model& model, std::span<const Affine> maps) {
  std::vector<Point> corners;
  for (const TrunkPart& part : model.trunk.value_or(Trunk{}).parts)
    corners.insert(corners.end(), part.points.begin(), part.points.end());
  for (std::size_t map = 0; map < maps.size(); ++map) {
    const Affine symmetry = inverse(model.maps[map].transform) * maps[map];
    for (const Point corner : corners) {
      if (std::ranges::none_of(corners, [&](Point other) {
            return length(symmetry * corner - other) < kSameCorner;
          }))
        return false;
    }
  }
  return true;
}

std::vector<Affine> plainest_of(const Model& model, const Form& form, double tolerance,
                                bool has_only_shape) {
  std::vector<Affine> maps(form.size());
  for (int map = 0; map < form.size(); ++map) maps[map] = form.own_map(map);
  if (has_only_shape) maps = plainest_maps(maps, tolerance);
  for (Affine& map : maps) map = conjugate(map, form.frame());
  return keeps_start_shape(model, maps) ? maps : form.plane_maps();
}

/// The larger first, and then in rows from the bottom left.
std::vector<std::size_t> natural_order(const Code& code) {
  const Point centre = attractor_box(code).centre();
  std::vector<std::size_t> order(code.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t map) {
    const Affine& own = code[map].transform;
    const Point place = own * centre;
    return std::tuple(-std::llround(std::abs(determinant(own)) * 1e6), std::llround(place.y * 200),
                      place.x);
  });
  return order;
}

}  // namespace

std::optional<Model> weighed_by_area(const Model& model) {
  if (kind_of(model) != Kind::kAttractor || model.tone) return std::nullopt;
  Model even = model;
  weigh_by_area(even.maps);
  const auto is_near = [](double area, double found) {
    return std::abs(found - area) < kFlatProbabilitySlack * area;
  };
  if (even == model ||
      !std::ranges::equal(even.maps, model.maps, is_near, &Map::probability, &Map::probability))
    return std::nullopt;
  return even;
}

std::optional<Model> along_one_line(const Model& model) {
  if (kind_of(model) != Kind::kAttractor) return std::nullopt;
  const std::vector<Point> points = attractor_sample(model.maps);
  const auto farthest_from = [&](Point from) {
    return std::ranges::max(points, {}, [&](Point point) { return squared_length(point - from); });
  };
  const Point end = farthest_from(points.front());
  const Affine to_plane = line_map(end, farthest_from(end));
  const Affine to_line = inverse(to_plane);
  if (!std::ranges::all_of(
          points, [&](Point point) { return std::abs((to_line * point).y) < kFlatFigure; }))
    return std::nullopt;
  Model flat = model;
  for (Map& map : flat.maps) {
    const Affine own = conjugate(map.transform, to_line);
    map.transform = conjugate(Affine{own.a, 0, 0, own.a, own.e, 0}, to_plane);
  }
  return flat;
}

std::optional<Model> tidied(const Model& model, const Informant& information_on,
                            double ink_pixels) {
  const TiedCode tied =
      find_ties({transforms_of(model.maps), information_on_maps(model, information_on(model))});
  if (!tied.has_ties) return std::nullopt;
  const bool has_only_shape = has_only_its_shape(model, ink_pixels);
  std::vector<Affine> maps = plainest_of(model, tied.form, kExactSymmetry, has_only_shape);
  if (!tied.is_closed) {
    // A symmetry of the figure is itself a tie, which may show only among its plainest maps.
    const double slack = slack_of(errors_of(model, information_on(model)).maps);
    const std::vector<Affine> near =
        plainest_of(model, tied.form, std::max(slack, kRoughSymmetry), has_only_shape);
    if (near != maps) {
      Model plain = model;
      for (std::size_t map = 0; map < near.size(); ++map) plain.maps[map].transform = near[map];
      if (const TiedCode again =
              find_ties({near, information_on_maps(plain, information_on(plain))});
          again.is_closed || (again.has_ties && slack > kRoughSymmetry))
        maps = plainest_of(plain, again.form, kExactSymmetry, has_only_shape);
    }
  }
  Model tidy = model;
  for (std::size_t map = 0; map < maps.size(); ++map) tidy.maps[map].transform = maps[map];
  if (tidy.trunk && model.trunk && model.is_tree())
    close_joints(tidy.maps, *tidy.trunk, joints_of(model.maps, *model.trunk, kClosedJoint));
  for (Map& map : tidy.maps) clear_dust(map.transform);
  return reordered(tidy, natural_order(tidy.maps));
}

}  // namespace ifsfit
