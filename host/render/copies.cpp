#include "render/copies.hpp"

#include <queue>

namespace ifsfit {
namespace {

/// The box comes from a sample, so the attractor may reach a little past it.
constexpr double kBoxMargin = 0.05;
/// A copy that sticks out of the view is split until it is this share of the view's size.
constexpr double kSmallCopy = 0.5;
constexpr std::size_t kMaxCopiesTried = 2'000'000;

std::vector<Copy> visible_copies(const Model& model) {
  // No box holds a system that contracts only on average, so none of its copies can be left out.
  const bool is_unbounded = may_stray(model.maps);
  const Box tight = attractor_box(model.maps);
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
  const Ancestry ancestry = model.rule.empty() ? Ancestry{} : ancestry_of(code, model.rule);
  const auto chance_within = [&](const Copy& parent, std::size_t map) {
    if (model.rule.empty()) return code[map].probability;
    return parent.owner == 0 ? ancestry.shares[map] : ancestry.before[parent.innermost][map];
  };
  for (open.push({plane_to_pixels(model.view), 1, 0}); !open.empty() && tried < kMaxCopiesTried;) {
    const Copy parent = open.top();
    open.pop();
    for (std::size_t index = 0; index < code.size(); ++index, ++tried) {
      const Copy copy{parent.to_pixels * code[index].transform,
                      parent.weight * chance_within(parent, index),
                      parent.owner != 0 ? parent.owner : static_cast<std::uint16_t>(index + 1),
                      static_cast<std::uint16_t>(index)};
      const Box box = is_unbounded ? Box{{}, size} : image_of(bounds, copy.to_pixels);
      if (copy.weight == 0 || box.high.x < 0 || box.high.y < 0 || box.low.x > size.x ||
          box.low.y > size.y)
        continue;
      const bool inside =
          box.low.x >= 0 && box.low.y >= 0 && box.high.x <= size.x && box.high.y <= size.y;
      if (inside || (box.size().x < kSmallCopy * size.x && box.size().y < kSmallCopy * size.y)) {
        copies.push_back(copy);
      } else {
        open.push(copy);
      }
    }
  }
  for (; !open.empty(); open.pop()) copies.push_back(open.top());
  return copies;
}

WeightedChoice choice_among(const std::vector<Copy>& copies) {
  std::vector<double> weights;
  weights.reserve(copies.size());
  for (const Copy& copy : copies) weights.push_back(copy.weight);
  return WeightedChoice(weights);
}

}  // namespace

PointSource::PointSource(const Model& model)
    : copies_(visible_copies(model)), choice_(choice_among(copies_)), orbit_(model.maps) {
  Random random(0);
  if (!model.rule.empty()) ruled_.emplace(model.maps, model.rule, random);
}

double PointSource::visible_share() const {
  double share = 0;
  for (const Copy& copy : copies_) share += copy.weight;
  return share;
}

PointSource::Walkers PointSource::walkers(std::uint64_t seed, int count) const {
  Walkers own(*this, seed);
  while (std::ssize(own.places_) < count)
    own.places_.push_back(count == 1 ? orbit_.point() : orbit_.wander(own.random_));
  return own;
}

}  // namespace ifsfit
