#include "render/copies.hpp"

#include <queue>

namespace ifsfit {
namespace {

/// The box comes from a sample, so the attractor may reach a little past it.
constexpr double kBoxMargin = 0.05;
/// A copy that sticks out of the view is split until it is this share of the view's size.
constexpr double kSmallCopy = 0.5;
/// Past so many, splitting goes on only while it may save half of the points. The copies of a map
/// that hardly shrinks would stick out for a million more.
constexpr std::size_t kFewCopiesTried = 20'000;
constexpr std::size_t kMaxCopiesTried = 2'000'000;

bool lies_outside(const Box& box, Point size) {
  return box.high.x < 0 || box.high.y < 0 || box.low.x > size.x || box.low.y > size.y;
}

bool needs_splitting(const Box& box, Point size) {
  const bool is_inside =
      box.low.x >= 0 && box.low.y >= 0 && box.high.x <= size.x && box.high.y <= size.y;
  const bool is_small = box.size().x < kSmallCopy * size.x && box.size().y < kSmallCopy * size.y;
  return !is_inside && !is_small;
}

}  // namespace

std::vector<Limb> visible_copies(const System& system, const View& view,
                                 const std::optional<Box>& bounds) {
  const Point size{static_cast<double>(view.width), static_cast<double>(view.height)};
  const auto box_of = [&](const Limb& limb) {
    if (!bounds) return Box{{}, size};
    const Point margin = kBoxMargin * bounds->size();
    return image_of({bounds->low - margin, bounds->high + margin}, limb.to_pixels);
  };

  // The heaviest copies are split first, in case the budget runs out.
  const auto lighter = [](const Limb& left, const Limb& right) {
    return left.weight < right.weight;
  };
  std::priority_queue<Limb, std::vector<Limb>, decltype(lighter)> open(lighter);
  std::vector<Limb> copies;
  std::size_t tried = 0;
  double settled_weight = 0;
  const auto may_pay = [&] {
    return tried < kFewCopiesTried ||
           (tried < kMaxCopiesTried &&
            open.top().weight * static_cast<double>(open.size()) > settled_weight);
  };
  const auto sort_out = [&](LimbPath path) {
    const Limb& copy = path.back();
    // A point's colour is its outermost map's, so a placed copy is always split.
    if (copy.level == 0) return Growth::kBranch;
    ++tried;
    const Box box = box_of(copy);
    if (copy.weight == 0 || lies_outside(box, size)) return Growth::kEnd;
    if (needs_splitting(box, size)) {
      open.push(copy);
    } else {
      copies.push_back(copy);
      settled_weight += copy.weight;
    }
    return Growth::kEnd;
  };
  expand(system, Limb{plane_to_pixels(view)}, sort_out);
  while (!open.empty() && may_pay()) {
    const Limb heaviest = open.top();
    open.pop();
    expand(system, heaviest, sort_out);
  }
  for (; !open.empty(); open.pop()) copies.push_back(open.top());
  return copies;
}

}  // namespace ifsfit
