// The paper's two ways to cluster colours, on a histogram.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "model/k_means.hpp"

namespace ifsfit {

/// A colour, or a hue as a vector.
using Feature = std::array<double, 3>;

/// The weights of a histogram sum to 1.
using Bin = WeightedFeature<3>;

double feature_distance(const Feature& first, const Feature& second);

std::size_t nearest_centre(const Feature& feature, std::span<const Feature> centres);

/// The peaks that hold at least `least_weight` within `radius`, the heaviest first, and at most
/// `most` of them. Their number is the number of clusters.
std::vector<Feature> find_peaks(std::vector<Bin> bins, double radius, double least_weight,
                                std::size_t most);

/// By k-means, from these peaks.
std::vector<Feature> cluster_means(std::span<const Bin> bins, std::span<const Feature> peaks);

/// Multi-level Otsu thresholding needs one dimension: of a fan of axes through colour space, this
/// takes the one whose classes are tightest, and returns their means.
std::vector<Feature> otsu_means(std::span<const Bin> bins, std::size_t classes);

}  // namespace ifsfit
