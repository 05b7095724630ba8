#include "search/likeness/dabs.hpp"

#include <map>
#include <opencv2/imgproc.hpp>
#include <ranges>

#include "model/k_means.hpp"
#include "search/core/moments.hpp"
#include "search/core/settings.hpp"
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

Point centre_of(const Traits& dab, const Easel& easel) {
  return transform_of(dab) * easel.frame() * Point{};
}

/// How far along Hilbert's curve through the easel's square.
std::uint32_t place_on_curve(Point place) {
  constexpr int kSide = 1024;
  const auto cell = [](double along) {
    return std::clamp(cvFloor((along + 1) * kSide / 2), 0, kSide - 1);
  };
  int x = cell(place.x);
  int y = cell(place.y);
  std::uint32_t along = 0;
  for (int half = kSide / 2; half > 0; half /= 2) {
    const bool is_right = (x & half) != 0;
    const bool is_low = (y & half) != 0;
    along = 4 * along + ((is_right ? 3 : 0) ^ (is_low ? 1 : 0));
    if (is_low) continue;
    std::tie(x, y) = is_right ? std::pair(kSide - 1 - y, kSide - 1 - x) : std::pair(y, x);
  }
  return along;
}

/// A map whose copy has the place, the shape and the wanted colour of the errors about a cell.
Traits dab_on(cv::Point peak, double reach, const cv::Mat1f& errors, const LikenessField& target,
              const Easel& easel, Random& random) {
  const int half = cvCeil(2 * reach);
  const cv::Rect near = cv::Rect(peak.x - half, peak.y - half, 2 * half + 1, 2 * half + 1) &
                        cv::Rect({}, errors.size());
  cv::Point worst;
  const cv::Rect core = cv::Rect(peak.x - 1, peak.y - 1, 3, 3) & near;
  cv::minMaxLoc(errors(core), nullptr, nullptr, nullptr, &worst);
  worst += core.tl();
  const cv::Vec3f wanted = color_in(target, worst.y * errors.cols + worst.x);
  cv::Mat1f weights(near.size());
  cv::Vec3d color;
  for (int y = near.y; y < near.br().y; ++y) {
    for (int x = near.x; x < near.br().x; ++x) {
      const cv::Vec3f own = color_in(target, y * errors.cols + x);
      const double apart = (cv::Point(x, y) - peak).ddot(cv::Point(x, y) - peak) / (reach * reach) +
                           cv::norm(own - wanted, cv::NORM_L2SQR) / (kLikeColors * kLikeColors);
      const double weight = 1e-12 + errors(y, x) * std::exp(-apart / 2);
      weights(y - near.y, x - near.x) = static_cast<float>(weight);
      color += weight * cv::Vec3d(own);
    }
  }
  const double total = cv::sum(weights)[0];
  const cv::Moments moments = cv::moments(weights / total);
  const double across = std::sqrt(moments.mu20 + kLeastDabVariance);
  const double shear = moments.mu11 / across;
  const double down = std::sqrt(moments.mu02 + kLeastDabVariance - shear * shear);
  const double scale = 1 / target.layout.cells_per_unit.x;
  const Affine patch = translation(place_of(target, {near.x + moments.m10, near.y + moments.m01})) *
                       scaling(scale, scale) * Affine{across, 0, shear, down, 0, 0};
  Traits dab = dab_of(matching_moments(easel.frame(), patch, random), color / total);
  dab[detail::kFavour] = static_cast<float>(kFirstFavour);
  return dab;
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

void turn(Traits& dab, const Easel& easel, Random& random) {
  set_transform(dab, transform_of(dab) * conjugate(random_turn(random), easel.frame()));
}

Dabs dabs_on_errors(int count, int among, const cv::Mat1f& errors, const LikenessField& target,
                    const Easel& easel, Random& random) {
  const cv::Mat1f coverage = coverage_of(target);
  const double spacing = std::sqrt(static_cast<double>(cv::countNonZero(coverage)) / among);
  // No new map could mend the paint that lies off the figure.
  cv::Mat1f mendable = errors.clone();
  mendable.setTo(0, coverage == 0);
  cv::Mat1f smooth;
  cv::GaussianBlur(mendable, smooth, {}, kErrorBlur * spacing);
  cv::Mat1f highest;
  cv::dilate(smooth, highest, cv::Mat());
  std::vector<cv::Point> peaks;
  cv::findNonZero((smooth == highest) & (smooth > 0), peaks);
  std::ranges::stable_sort(peaks, std::ranges::greater(), [&](cv::Point at) { return smooth(at); });
  Dabs dabs;
  cv::Mat1b is_taken = cv::Mat1b::zeros(errors.size());
  for (const cv::Point peak : peaks) {
    if (std::ssize(dabs) == count) break;
    if (is_taken(peak) != 0) continue;
    cv::circle(is_taken, peak, cvRound(kDabsApart * spacing), 1, cv::FILLED);
    dabs.push_back(dab_on(peak, kDabReach * spacing, mendable, target, easel, random));
  }
  while (std::ssize(dabs) < count) {
    const auto& [place, color] = random.pick(easel.spots());
    const double size = kDabReach * spacing / target.layout.cells_per_unit.x;
    dabs.push_back(dab_of(
        matching_moments(easel.frame(), translation(place) * scaling(size, size), random), color));
  }
  return dabs;
}

void sort_by_place(Dabs& dabs, const Easel& easel) {
  std::multimap<std::uint32_t, Traits> sorted;
  for (const Traits& dab : dabs) sorted.emplace(place_on_curve(centre_of(dab, easel)), dab);
  std::ranges::copy(std::views::values(sorted), dabs.begin());
}

}  // namespace ifsfit
