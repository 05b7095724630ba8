#include "search/likeness/painter.hpp"

#include <numeric>

#include "model/blend.hpp"
#include "model/parallel.hpp"
#include "search/likeness/settings.hpp"

namespace ifsfit {

using namespace settings;

Painter::Painter(SearchContext& context, const Picture& picture, const Ink& ink)
    : context_(context),
      easel_(picture, ink),
      maps_(context.parameters.maps.most),
      brood_(static_cast<int>(kBrood * context.parameters.width())),
      coarse_generations_(
          std::round(kCoarseGenerations * context.parameters.effort / context.parameters.width())),
      fine_generations_(
          std::round(kFineGenerations * context.parameters.effort / context.parameters.width())) {}

// With no end to its work, it moves on to the finer target when a great effort would.
int Painter::level() const {
  return generation_ > std::min<double>(coarse_generations_, kCoarseGenerations * kWidestEffort)
             ? 1
             : 0;
}

detail::LikenessPlan Painter::plan_for(int level, int rounds) {
  const double rate = kFirstRates.at(level);
  return {.seed = static_cast<std::uint32_t>(context_.random.bits()),
          .rounds = rounds,
          .sweeps = kSweepsPerRound.at(level),
          .measuring_sweeps = kMeasuringSweeps << 2 * level,
          .density = static_cast<float>(kPaintDensity),
          .coverage_weight = easel_.is_transparent() ? 1 : static_cast<float>(kCoverageWeight),
          .evenness_weight = static_cast<float>(kEvennessWeight),
          .first_rate = static_cast<float>(rate),
          .last_rate = static_cast<float>(rate * kRateFall),
          .color_pace = static_cast<float>(kColorPace),
          .favour_pace = static_cast<float>(kFavourPace)};
}

void Painter::descend(std::vector<Member>& members, int level, const detail::LikenessPlan& plan) {
  LikenessBatch batch{plan, maps_, {}};
  for (const Member& member : members)
    batch.maps.insert(batch.maps.end(), member.dabs.begin(), member.dabs.end());
  const Likenesses found = context_.run(LikenCall{easel_.target(level), std::move(batch)});
  for (std::size_t index = 0; index < members.size(); ++index) {
    Member& member = members[index];
    std::ranges::copy(std::span(found.maps).subspan(index * maps_, maps_), member.dabs.begin());
    member.errors = found.results[index];
    member.error = std::accumulate(member.errors.errors.begin(), member.errors.errors.end(), 0.0);
  }
  std::ranges::stable_sort(members, {}, &Member::error);
}

std::vector<Painter::Member> Painter::first_brood() {
  std::vector<Member> brood(brood_);
  const std::uint64_t seed = context_.random.bits();
  parallel_for(kTilings, [&](int tiling) {
    Random random(seed + tiling);
    Dabs dabs = tile_colors(easel_, maps_, random);
    for (int member = tiling; member < brood_; member += kTilings) {
      turn_all(dabs, easel_, random);
      brood[member].dabs = dabs;
    }
  });
  return brood;
}

// The first child is left as it is, so that the others are held against their parent on the same
// draws. Some take over what their parent's siblings gained, which makes a wide generation count.
std::vector<Painter::Member> Painter::next_brood() {
  Random& random = context_.random;
  const Member& parent = best_.front();
  std::vector<Member> brood(brood_, {parent.dabs});
  for (Member& child : std::span(brood).subspan(1)) {
    if (best_.size() > 1 && random.chance(kMergeShare)) {
      for (int taken = random.between(1, kMostMerged); taken > 0; --taken) {
        const Member& sibling = best_[1 + random.below(1 + random.below(best_.size() - 1))];
        for (const int map : sibling.changed) child.dabs[map] = sibling.dabs[map];
        child.changed.insert(child.changed.end(), sibling.changed.begin(), sibling.changed.end());
      }
      continue;
    }
    do {
      for (const int map : change(child.dabs, easel_, parent.errors, random))
        child.changed.push_back(map);
    } while (random.chance(kSecondChangeShare));
  }
  return brood;
}

void Painter::advance() {
  context_.log.count_iteration();
  std::vector<Member> brood = generation_ == 0 ? first_brood() : next_brood();
  descend(brood, level(), plan_for(level(), generation_ == 0 ? kFirstRounds : kChildRounds));
  const auto unchanged =
      std::ranges::find_if(brood, [](const Member& child) { return child.changed.empty(); });
  brood.resize(std::clamp<std::ptrdiff_t>(unchanged - brood.begin(), 1, kMergedSiblings));
  best_ = std::move(brood);
  if (generation_++ % kGenerationsPerShowing == 0 || is_done()) show_best();
}

void Painter::show_best() {
  std::vector<Member> best{best_.front()};
  detail::LikenessPlan plan;
  for (int finer = level() + 1; finer < kEaselLevels; ++finer) {
    plan = plan_for(finer, is_done() ? kLastFinishRounds : kFinishRounds);
    descend(best, finer, plan);
  }
  if (best.front().error >= least_error_) return;
  least_error_ = best.front().error;

  const Target& target = context_.target;
  const Affine to_plane = inverse(target.to_pixels()) * easel_.to_pixels();
  Dabs& dabs = best.front().dabs;
  std::ranges::stable_sort(dabs, std::ranges::greater(),
                           [&](const detail::Traits& dab) { return chance_of(dab, plan); });
  Painting painting;
  for (const detail::Traits& dab : dabs) {
    painting.code.push_back({conjugate(transform_of(dab), to_plane), chance_of(dab, plan),
                             color_of({255.0 * dab[detail::kRed], 255.0 * dab[detail::kGreen],
                                       255.0 * dab[detail::kBlue]})});
    painting.blend.pulls.push_back({.speed = std::round(1000 * (1.0 - dab[detail::kKeep])) / 1000});
  }
  normalise_probabilities(painting.code);
  const detail::LikenessTarget& layout = easel_.target(kEaselLevels - 1)->layout;
  const double cell_area =
      std::abs(determinant(target.to_user_plane * to_plane)) / std::pow(layout.cells_per_unit, 2);
  painting.tone = {ToneCurve::kLog, kPaintGain,
                   kPaintWhite / (layout.inked_cells * cell_area * kPaintDensity)};
  const double picture_cells =
      (target.view.x1 - target.view.x0) * (target.view.y1 - target.view.y0) / cell_area;
  painting.decibels = -10 * std::log10(least_error_ / (3 * picture_cells) + 1e-10);
  painting_ = std::move(painting);
}

}  // namespace ifsfit
