#include "render/copies.hpp"

#include <queue>
#include "model/extent.hpp"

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

/// The share of a copy's points that lie in its copy under this map of the normalised `code`.
double chance_within(const Copy& parent, std::size_t map, const Model& model, const Code& code,
                     const Ancestry& ancestry) {
  const double opacity = parent.owner == 0 && model.blend ? model.blend->pull_of(map).opacity : 1;
  if (model.rule.empty()) return opacity * code[map].probability;
  return parent.owner == 0 ? opacity * ancestry.shares[map]
                           : ancestry.before[parent.innermost][map];
}

}  // namespace

std::vector<Copy> visible_copies(const Model& model, const Box& tight, const Ancestry& ancestry) {
  // No box holds a system that contracts only on average, so none of its copies can be left out.
  const bool is_unbounded = may_stray(model.maps);
  const Point margin = kBoxMargin * tight.size();
  const Box bounds{tight.low - margin, tight.high + margin};
  const Point size{static_cast<double>(model.view.width), static_cast<double>(model.view.height)};

  // The heaviest copies are split first, in case the budget runs out.
  const auto lighter = [](const Copy& left, const Copy& right) {
    return left.weight < right.weight;
  };
  std::priority_queue<Copy, std::vector<Copy>, decltype(lighter)> open(lighter);
  std::vector<Copy> copies;
  std::size_t tried = 0;
  Code code = model.maps;
  normalise_probabilities(code);
  const std::vector<TintMap> tints = tint_maps(model);
  double settled_weight = 0;
  const auto may_pay = [&] {
    return tried < kFewCopiesTried ||
           (tried < kMaxCopiesTried &&
            open.top().weight * static_cast<double>(open.size()) > settled_weight);
  };
  const std::vector<Affine> placements = placements_of(model);
  for (const Affine& placement : placements)
    open.push(
        {plane_to_pixels(model.view) * placement, 1 / static_cast<double>(placements.size()), 0});
  while (!open.empty() && (open.top().owner == 0 || may_pay())) {
    const Copy parent = open.top();
    open.pop();
    for (std::size_t index = 0; index < code.size(); ++index, ++tried) {
      const Copy copy{parent.to_pixels * code[index].transform,
                      parent.weight * chance_within(parent, index, model, code, ancestry),
                      parent.owner != 0 ? parent.owner : static_cast<std::uint16_t>(index + 1),
                      static_cast<std::uint16_t>(index), parent.tint * tints[index]};
      const Box box = is_unbounded ? Box{{}, size} : image_of(bounds, copy.to_pixels);
      if (copy.weight == 0 || lies_outside(box, size)) continue;
      if (needs_splitting(box, size)) {
        open.push(copy);
      } else {
        copies.push_back(copy);
        settled_weight += copy.weight;
      }
    }
  }
  for (; !open.empty(); open.pop()) copies.push_back(open.top());
  return copies;
}

}  // namespace ifsfit
