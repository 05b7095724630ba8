#include "search/outline/starts.hpp"

#include "search/core/moments.hpp"
#include "search/outline/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

Affine draw_start(const Target& target, std::span<const Point> inside, const Affine& frame,
                  double radius, std::span<const Affine> known, Random& random) {
  const double kind = random.uniform();
  const auto jitter = [&] { return random.uniform(-kStartJitter, kStartJitter); };
  if (kind < kMomentShare) {
    // Other copies may hide a part of this one, so it may be larger than it looks, and off-centre.
    const double inflation = random.chance(0.5) ? 1 : random.uniform(1, kMostInflation);
    const Affine nudge{inflation + jitter(),
                       jitter(),
                       jitter(),
                       inflation + jitter(),
                       jitter() + (inflation - 1) * random.uniform(-2, 2),
                       jitter() + (inflation - 1) * random.uniform(-2, 2)};
    return matching_moments(target.frame, frame * nudge, random);
  }
  if (kind < kMomentShare + kCopyShare && !known.empty()) {
    const Point centre = frame * Point{4 * jitter(), 4 * jitter()};
    return translation(centre) * linear_part(random.pick(known)) *
           translation(-1 * (target.frame * Point{}));
  }
  const double larger = std::min(kLargestStart, radius * random.uniform(1, 3));
  const Affine squeeze = scaling(larger, larger * std::sqrt(random.uniform()));
  const Affine turn = rotation(random.angle());
  const Affine shape = turn * squeeze * random_turn(random);
  const Point goal = random.pick(inside);
  return translation(goal) * shape * translation(-1 * random.pick(target.samples));
}

/// The direction from a corner into the ink that lies within `reach` of it.
double inward_angle(const Target& target, const Affine& metric, Point corner, double reach) {
  Point sum;
  for (const Point sample :
       std::span(target.samples)
           .first(std::min<std::size_t>(target.samples.size(), kCornerSamples))) {
    const Point offset = metric * (sample - corner);
    if (squared_length(offset) < reach * reach) sum = sum + offset;
  }
  return std::atan2(sum.y, sum.x);
}

/// Moments say little about a filled shape whose copies overlap, but its corners still show. These
/// starts are similarities that put a tip of the ink on one corner of the goals, at several scales.
Patch corner_patch(const Target& target, std::span<const Point> goals, Random& random) {
  // Whitening undoes a stretch of the picture, but would skew a figure that is long by nature.
  const double spread = std::sqrt(std::abs(determinant(target.frame)));
  const Affine metric =
      random.chance(0.5) ? Affine() : scaling(spread, spread) * inverse(linear_part(target.frame));
  const Point outwards = rotation(random.angle()) * Point{1, 0};
  Point corner =
      std::ranges::max(goals, {}, [&](Point goal) { return dot_product(goal, outwards); });
  const Point own_tip =
      std::ranges::min(target.tips, {}, [&](Point tip) { return squared_length(tip - corner); });
  if (length(own_tip - corner) < kTipSnap) corner = own_tip;
  const double size = random.log_uniform(kLeastCornerScale, kLargestStart);
  const double inwards = inward_angle(target, metric, corner, size * kCornerReach);

  Patch patch;
  while (patch.starts.size() < kStartsPerPatch) {
    const bool stays = patch.starts.empty();  // Many a tip is a map's fixed point.
    const Point tip = stays ? own_tip : random.pick(target.tips);
    const double from =
        stays && corner.x == tip.x ? inwards : inward_angle(target, metric, tip, kCornerReach);
    for (const double mirror : {1, 1, -1, -1}) {
      const double scale = std::min(
          size * random.log_uniform(1 / kCornerScaleSpread, kCornerScaleSpread), kLargestStart);
      const Affine shape = inverse(metric) * rotation(inwards) * scaling(scale, mirror * scale) *
                           rotation(-from) * metric;
      patch.starts.push_back(translation(corner) * shape * translation(-1 * tip));
    }
  }
  std::ranges::copy_if(goals, std::back_inserter(patch.goals),
                       [&](Point goal) { return length(goal - corner) < size + kTipSnap; });
  patch.share = static_cast<double>(patch.goals.size()) / static_cast<double>(goals.size());
  return patch;
}

}  // namespace

Patch draw_patch(const Target& target, std::span<const Point> goals, double whole_share,
                 std::span<const Affine> known, Random& random) {
  const std::span<const Point> samples =
      goals.first(std::min<std::size_t>(goals.size(), kPatchSamples));
  if (random.chance(kCornerShare)) return corner_patch(target, samples, random);
  Patch patch;
  std::vector<Point> inside;
  if (random.chance(whole_share)) {
    inside.assign(samples.begin(), samples.end());
    patch.goals = inside;
  } else {
    const double radius = random.log_uniform(kLeastPatchRadius, kMostPatchRadius);
    const Point centre = random.pick(samples);
    for (const Point goal : samples) {
      const double distance = squared_length(goal - centre) / (radius * radius);
      if (distance < 1) inside.push_back(goal);
      if (distance < kPatchSurroundings * kPatchSurroundings) patch.goals.push_back(goal);
    }
    patch.share = static_cast<double>(patch.goals.size()) / static_cast<double>(samples.size());
  }
  const Affine frame = moment_frame(inside, kLeastSpread / 4);
  const double radius = 2 * singular_values(frame).larger;
  for (int start = 0; start < kStartsPerPatch; ++start)
    patch.starts.push_back(draw_start(target, inside, frame, radius, known, random));
  return patch;
}

std::vector<Affine> sibling_hints(std::span<const Affine> maps, const Affine& frame,
                                  std::span<const Point> open, Random& random) {
  std::vector<Affine> small;
  std::ranges::copy_if(maps, std::back_inserter(small), [](const Affine& map) {
    return singular_values(map).larger < kLargestSibling;
  });
  std::vector<Affine> hints;
  if (small.size() < kLeastSiblings || open.empty()) return hints;
  const Point middle = frame * Point{};
  for (int attempt = 0; attempt < kSiblingAttempts && std::ssize(hints) < kMostHints; ++attempt) {
    const Affine& model = random.pick(small);
    const Point from = random.pick(small) * middle;
    const Point step = random.pick(small) * middle - from;
    const Point centre = model * middle + step;
    const double reach = singular_values(model * frame).larger;
    const auto is_near = [&](Point point) { return length(point - centre) < reach; };
    bool is_open = false;
    for (int probe = 0; probe < kSiblingProbes && !is_open; ++probe)
      is_open = is_near(random.pick(open));
    if (!is_open) continue;
    Affine turn;
    if (random.chance(0.5)) turn = rotation(random.between(0, 3) * std::numbers::pi / 2);
    if (random.chance(0.25)) turn = turn * scaling(1, -1);
    hints.push_back(translation(centre) * linear_part(model) * turn * translation(-1 * middle));
  }
  return hints;
}

}  // namespace ifsfit
