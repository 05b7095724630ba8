// Lloyd's algorithm.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

namespace ifsfit {

inline constexpr int kKMeansRounds = 8;

template <std::size_t Axes>
struct WeightedFeature {
  std::array<double, Axes> feature;
  double weight = 1;
};

template <std::size_t Axes>
struct FeatureCluster {
  std::array<double, Axes> centre;
  std::vector<int> members = {};  ///< One that has none keeps its centre.
};

/// From these first centres.
template <std::size_t Axes>
std::vector<FeatureCluster<Axes>> k_means(std::span<const WeightedFeature<Axes>> samples,
                                          std::vector<FeatureCluster<Axes>> clusters) {
  for (int round = 0; round < kKMeansRounds; ++round) {
    for (FeatureCluster<Axes>& cluster : clusters) cluster.members.clear();
    for (int at = 0; at < std::ssize(samples); ++at) {
      const auto square_distance = [&](const FeatureCluster<Axes>& cluster) {
        double sum = 0;
        for (std::size_t axis = 0; axis < Axes; ++axis) {
          const double gap = samples[at].feature[axis] - cluster.centre[axis];
          sum += gap * gap;
        }
        return sum;
      };
      std::ranges::min_element(clusters, {}, square_distance)->members.push_back(at);
    }
    for (auto& [centre, members] : clusters) {
      WeightedFeature<Axes> total{{}, 0};
      for (const int member : members) {
        const auto& [feature, weight] = samples[member];
        total.weight += weight;
        for (std::size_t axis = 0; axis < Axes; ++axis)
          total.feature[axis] += weight * feature[axis];
      }
      for (std::size_t axis = 0; axis < Axes && total.weight > 0; ++axis)
        centre[axis] = total.feature[axis] / total.weight;
    }
  }
  return clusters;
}

}  // namespace ifsfit
