#include "search/likeness/dabs.hpp"

#include "model/k_means.hpp"
#include "model/weighted_choice.hpp"
#include "search/core/moments.hpp"
#include "search/core/settings.hpp"
#include "search/evolve/moves.hpp"
#include "search/likeness/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;
using detail::Traits;

void set_transform(Traits& dab, const Affine& map) {
  std::ranges::transform(coefficients(map), dab.begin(),
                         [](double value) { return static_cast<float>(value); });
}

Traits dab_of(const Affine& map, const cv::Vec3f& color) {
  Traits dab{};
  set_transform(dab, map);
  std::ranges::copy(color.val, &dab[detail::kRed]);
  dab[detail::kKeep] = static_cast<float>(kFirstKeep);
  return dab;
}

void turn(Traits& dab, const Easel& easel, Random& random) {
  set_transform(dab, transform_of(dab) * conjugate(random_turn(random), easel.frame()));
}

Point place_of_error(const Easel& easel, const detail::LikenessResult& result, Random& random) {
  std::vector<double> weights;
  for (const double error : result.errors) weights.push_back(error * error + 1e-12);
  const Box zone = easel.zone(static_cast<int>(WeightedChoice(weights)(random.bits())));
  return {random.uniform(zone.low.x, zone.high.x), random.uniform(zone.low.y, zone.high.y)};
}

/// Of a few maps, the one that draws least.
int spare_map(const Dabs& dabs, Random& random) {
  const auto chance = [&](int map) { return detail::chance_of(dabs[map], {}); };
  const auto any = [&] { return static_cast<int>(random.below(dabs.size())); };
  const int first = any();
  return std::ranges::min(first, any(), {}, chance);
}

int map_over(const Dabs& dabs, const Easel& easel, Point place) {
  const auto distance = [&](const Traits& dab) {
    const Affine copy = transform_of(dab) * easel.frame();
    return std::abs(determinant(copy)) > 0 ? squared_length(inverse(copy) * place) : Box::kFar;
  };
  return static_cast<int>(std::ranges::min_element(dabs, {}, distance) - dabs.begin());
}

}  // namespace

Affine transform_of(const Traits& dab) { return {dab[0], dab[1], dab[2], dab[3], dab[4], dab[5]}; }

Dabs tile_colors(const Easel& easel, int maps, Random& random) {
  std::vector<Easel::Spot> spots(kTilingSamples);
  std::vector<WeightedFeature<5>> samples;
  for (Easel::Spot& spot : spots) {
    spot = random.pick(easel.spots());
    const cv::Vec3f color = kTilingColorWeight * spot.color;
    samples.push_back({{spot.place.x, spot.place.y, color[0], color[1], color[2]}});
  }
  std::vector<FeatureCluster<5>> starts;
  for (const WeightedFeature<5>& sample : std::span(samples).first(maps))
    starts.push_back({sample.feature});
  Dabs dabs;
  for (auto& [centre, patch] : k_means<5>(samples, std::move(starts))) {
    if (patch.empty()) patch.push_back(static_cast<int>(random.below(spots.size())));
    std::vector<Point> places;
    cv::Vec3f color;
    for (const int spot : patch) {
      places.push_back(spots[spot].place);
      color += spots[spot].color / static_cast<float>(patch.size());
    }
    dabs.push_back(dab_of(
        matching_moments(easel.frame(), moment_frame(places, kLeastDab / 2), random), color));
  }
  return dabs;
}

void turn_all(Dabs& dabs, const Easel& easel, Random& random) {
  for (Traits& dab : dabs) turn(dab, easel, random);
}

std::vector<int> change(Dabs& dabs, const Easel& easel, const detail::LikenessResult& errors,
                        Random& random) {
  const Point place = place_of_error(easel, errors, random);
  const int over = map_over(dabs, easel, place);
  const int spare = spare_map(dabs, random);
  const double kind = random.uniform();
  if (kind < kTurnShare) {
    const int map = random.chance(0.5) ? over : static_cast<int>(random.below(dabs.size()));
    turn(dabs[map], easel, random);
    return {map};
  }
  if (kind < kTurnShare + kSplitShare && spare != over) {
    Code halves{{transform_of(dabs[over])}};
    split_map(halves, 0, easel.frame(), random);
    dabs[spare] = dabs[over];
    set_transform(dabs[over], halves[0].transform);
    set_transform(dabs[spare], halves[1].transform);
    return {over, spare};
  }
  const Affine patch = translation(place) * rotation(random.angle()) *
                       scaling(random.log_uniform(kLeastDab, kMostDab) / 2,
                               random.log_uniform(kLeastDab, kMostDab) / 2);
  dabs[spare] = dab_of(matching_moments(easel.frame(), patch, random), easel.color_near(place));
  return {spare};
}

}  // namespace ifsfit
