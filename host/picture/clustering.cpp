#include "picture/clustering.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "picture/settings.hpp"

namespace ifsfit {
namespace {

using ink_settings::kOtsuBins;

/// Bins beyond these, in order of weight, are not tried as peaks.
constexpr std::size_t kPeaksTried = 400;

struct Moments {
  double weight = 0;
  Feature sum{};

  void add(const Feature& feature, double by) {
    weight += by;
    for (std::size_t axis = 0; axis < sum.size(); ++axis) sum[axis] += by * feature[axis];
  }
  Feature mean() const { return {sum[0] / weight, sum[1] / weight, sum[2] / weight}; }
  Moments minus(const Moments& other) const {
    return {weight - other.weight,
            {sum[0] - other.sum[0], sum[1] - other.sum[1], sum[2] - other.sum[2]}};
  }
  /// This class's part of the between-class variance, up to a constant.
  double separation() const {
    return weight > 1e-12 ? (sum[0] * sum[0] + sum[1] * sum[1] + sum[2] * sum[2]) / weight : 0;
  }
};

/// Running totals of the bins in their order along `axis`: Otsu's look-up table.
std::vector<Moments> totals_along(std::span<const Bin> bins, const Feature& axis) {
  const auto project = [&](const Bin& bin) {
    return bin.feature[0] * axis[0] + bin.feature[1] * axis[1] + bin.feature[2] * axis[2];
  };
  const auto [lowest, highest] = std::ranges::minmax(bins, {}, project);
  const double scale = (kOtsuBins - 1) / std::max(project(highest) - project(lowest), 1.0);
  std::vector<Moments> totals(kOtsuBins + 1);
  for (const Bin& bin : bins)
    totals[1 + std::lround((project(bin) - project(lowest)) * scale)].add(bin.feature, bin.weight);
  for (int level = 1; level <= kOtsuBins; ++level) {
    if (totals[level - 1].weight > 0)
      totals[level].add(totals[level - 1].mean(), totals[level - 1].weight);
  }
  return totals;
}

/// The exact best thresholds, by dynamic programming; returns the classes.
std::vector<Moments> best_classes(const std::vector<Moments>& totals, std::size_t classes) {
  std::vector<std::vector<int>> cuts(classes, std::vector<int>(kOtsuBins + 1));
  std::vector<double> best(kOtsuBins + 1);
  for (int end = 0; end <= kOtsuBins; ++end) best[end] = totals[end].separation();
  for (std::size_t added = 1; added < classes; ++added) {
    for (int end = kOtsuBins; end > 0; --end) {
      cuts[added][end] = end;
      for (int cut = 0; cut < end; ++cut) {
        const double value = best[cut] + totals[end].minus(totals[cut]).separation();
        if (value <= best[end]) continue;
        best[end] = value;
        cuts[added][end] = cut;
      }
    }
  }
  std::vector<Moments> found;
  for (int end = kOtsuBins; classes-- > 0; end = cuts[classes][end]) {
    const Moments one = totals[end].minus(totals[cuts[classes][end]]);
    if (one.weight > 1e-9) found.push_back(one);
  }
  return found;
}

}  // namespace

double feature_distance(const Feature& first, const Feature& second) {
  double sum = 0;
  for (std::size_t axis = 0; axis < first.size(); ++axis)
    sum += (first[axis] - second[axis]) * (first[axis] - second[axis]);
  return std::sqrt(sum);
}

std::size_t nearest_centre(const Feature& feature, std::span<const Feature> centres) {
  return std::ranges::min_element(
             centres, {},
             [&](const Feature& centre) { return feature_distance(feature, centre); }) -
         centres.begin();
}

std::vector<Feature> find_peaks(std::vector<Bin> bins, double radius, double least_weight,
                                std::size_t most) {
  std::ranges::stable_sort(bins, std::ranges::greater(), &Bin::weight);
  std::vector<Feature> peaks;
  for (std::size_t index = 0; index < std::min(bins.size(), kPeaksTried) && peaks.size() < most;
       ++index) {
    const Feature& feature = bins[index].feature;
    if (!peaks.empty() &&
        feature_distance(feature, peaks[nearest_centre(feature, peaks)]) < 2 * radius)
      continue;
    double weight = 0;
    for (const Bin& bin : bins)
      weight += feature_distance(bin.feature, feature) < radius / 2 ? bin.weight : 0;
    if (peaks.empty() || weight >= least_weight) peaks.push_back(feature);
  }
  return peaks;
}

std::vector<Feature> cluster_means(std::span<const Bin> bins, std::span<const Feature> peaks) {
  std::vector<FeatureCluster<3>> starts;
  for (const Feature& peak : peaks) starts.push_back({peak});
  std::vector<Feature> means;
  for (const auto& [centre, members] : k_means(bins, std::move(starts))) {
    if (!members.empty()) means.push_back(centre);
  }
  return means;
}

std::vector<Feature> otsu_means(std::span<const Bin> bins, std::size_t classes) {
  std::vector<Feature> means;
  double best = -1;
  for (int index = 0; index < ink_settings::kOtsuAxes; ++index) {
    // A Fibonacci spiral spreads the axes evenly over a hemisphere.
    const double z = (index + 0.5) / ink_settings::kOtsuAxes;
    const double turn = index * 2 * std::numbers::pi * std::numbers::phi;
    const double radius = std::sqrt(1 - z * z);
    const auto found = best_classes(
        totals_along(bins, {radius * std::cos(turn), radius * std::sin(turn), z}), classes);
    double separation = 0;
    for (const Moments& one : found) separation += one.separation();
    if (separation <= best) continue;
    best = separation;
    means.clear();
    for (const Moments& one : found) means.push_back(one.mean());
  }
  return means;
}

}  // namespace ifsfit
