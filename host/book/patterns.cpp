// Two maps' shifts give four equations, for the origin and for two numbers of the frame. So all
// small choices of those two shifts are tried.
#include "book/patterns.hpp"

#include <functional>
#include <numbers>

#include "book/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// Frames whose linear part is p times the first plus q times the second.
struct FrameFamily {
  Affine first, second;
  int partner;  ///< The map that, with the anchor, tells p and q best.
};

struct PointSet {
  std::vector<Point> small;
  std::function<Point(Point)> nearest;
  double clumsiness;
  bool is_polygon;
};

PointSet lattice(const Affine& basis, double clumsiness) {
  PointSet set{{},
               [basis, back = inverse(basis)](Point point) {
                 const Point steps = back * point;
                 return basis * Point{std::round(steps.x), std::round(steps.y)};
               },
               clumsiness,
               false};
  for (int row = -kLatticeReach; row <= kLatticeReach; ++row) {
    for (int column = -kLatticeReach; column <= kLatticeReach; ++column)
      set.small.push_back(basis * Point{1.0 * column, 1.0 * row});
  }
  return set;
}

PointSet polygon(int corners, int quarter_turns) {
  std::vector<Point> points{{}};
  for (int corner = 0; corner < corners; ++corner)
    points.push_back(rotation(std::numbers::pi * (2.0 * corner / corners + quarter_turns / 2.0)) *
                     Point{1, 0});
  return {points,
          [points](Point point) {
            return std::ranges::min(points, {},
                                    [&](Point corner) { return squared_length(corner - point); });
          },
          1, true};
}

class PatternSearch {
 public:
  PatternSearch(const Form& form, const Affine& stretch) : maps_(form.plane_maps()) {
    const Affine axes = form.has_similarities() ? Affine{} : linear_part(form.frame());
    const Point centre = attractor_box(code_from(maps_)).centre();
    const auto place_of = [&](const Affine& map) { return inverse(axes) * (map * centre); };
    const auto best_map = [&](const auto& merit) {
      return static_cast<int>(
          std::ranges::max_element(maps_, {},
                                   [&](const Affine& map) { return merit(place_of(map)); }) -
          maps_.begin());
    };
    anchor_ = best_map([](Point place) { return -place.x - 1.1 * place.y; });
    const auto partner = [&](bool must_be_oblique) {
      return best_map([&](Point place) {
        const Point offset = place - place_of(maps_[anchor_]);
        const double merit =
            must_be_oblique ? std::min(std::abs(offset.x), std::abs(offset.y)) : length(offset);
        return merit / (squared_length(offset) + kFinestLattice * kFinestLattice);
      });
    };
    if (form.has_similarities())
      families_.push_back({stretch, stretch * Affine{0, -1, 1, 0, 0, 0}, partner(false)});
    families_.push_back({axes * scaling(1, 0), axes * scaling(0, 1), partner(true)});
  }

  void try_set(const PointSet& set) {
    for (const FrameFamily& family : families_) {
      if (family.partner == anchor_) continue;
      // The origin is `still` less `pace` times the anchor's shift in the plane.
      const Point still = fixed_point(maps_[anchor_]);
      const Affine pace = inverse(shifted({}, -1, linear_part(maps_[anchor_])));
      const Affine echo = shifted({}, -1, linear_part(maps_[family.partner])) * pace;
      const Point wanted = maps_[family.partner] * still - still;
      for (const Point first : set.small) {
        for (const Point second : set.small) {
          const Point by_p = family.first * second - echo * (family.first * first);
          const Point by_q = family.second * second - echo * (family.second * first);
          const Affine system{by_p.x, by_q.x, by_p.y, by_q.y, 0, 0};
          if (std::abs(determinant(system)) < kFinestLattice) continue;
          const Point amounts = inverse(system) * wanted;
          const Affine linear =
              shifted(shifted(scaling(0, 0), amounts.x, family.first), amounts.y, family.second);
          const double reach = 1 + std::max(length(first), length(second));
          consider(set, translation(still - pace * (linear * first)) * linear,
                   set.is_polygon ? 6 : 4 * std::log2(reach) + 3);
        }
      }
    }
  }

  std::vector<ShiftPattern> found;

 private:
  void consider(const PointSet& set, const Affine& frame, double bits) {
    if (determinant(frame) < kFinestLattice * kFinestLattice) return;
    const Affine back = inverse(frame);
    const Point origin{frame.e, frame.f};
    const auto shift_of = [&](const Affine& map) { return set.nearest(back * (map * origin)); };
    if (std::ranges::any_of(maps_, [&](const Affine& map) {
          return squared_length(frame * shift_of(map) - map * origin) > kRoughShift * kRoughShift;
        }))
      return;
    const auto [larger, smaller] = singular_values(frame);
    if (smaller < kFinestLattice) return;
    ShiftPattern pattern{frame, {}, bits, set.clumsiness, set.is_polygon};
    double widest = 0;
    for (const Affine& map : maps_) {
      const Point shift = pattern.shifts.emplace_back(shift_of(map));
      widest = std::max(widest, length(shift));
      pattern.clumsiness += ((shift.x < -1e-9 ? 1 : 0) + (shift.y < -1e-9 ? 1 : 0)) * 2.0 /
                            static_cast<double>(maps_.size());
    }
    const double turn = std::abs(turn_of(frame));
    pattern.clumsiness += std::abs(std::log2(smaller)) + widest / 4 +
                          (larger > 1.01 * smaller ? 3 + std::log(larger / smaller) : 0) +
                          (turn > 0.01 ? 1.5 + turn / 4 : 0);
    found.push_back(std::move(pattern));
  }

  std::vector<Affine> maps_;
  int anchor_ = 0;
  std::vector<FrameFamily> families_;
};

void try_angled_sets(PatternSearch& search, int maps) {
  const double height = std::sqrt(3.0) / 2;
  search.try_set(lattice({1, 0.5, 0, height, 0, 0}, 0.2));
  search.try_set(lattice({height, 0, 0.5, 1, 0, 0}, 0.4));
  for (int corners = std::max(5, maps - 1); corners <= std::min(kMostCorners, maps + 2);
       ++corners) {
    for (int quarter_turns = 0; quarter_turns < 4 && corners != 6; ++quarter_turns)
      search.try_set(polygon(corners, quarter_turns));
  }
}

}  // namespace

std::vector<ShiftPattern> find_patterns(const Form& form, const Affine& stretch) {
  PatternSearch search(form, stretch);
  search.try_set(lattice({}, 0));
  // The others have angles, which only similarities keep.
  if (form.has_similarities()) try_angled_sets(search, form.size());
  std::ranges::stable_sort(search.found, {}, &ShiftPattern::clumsiness);
  return std::move(search.found);
}

}  // namespace ifsfit
