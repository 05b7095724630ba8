// The ink's colour clusters, and whether they could be marking maps.
#pragma once

#include <vector>

#include "picture/ink.hpp"

namespace ifsfit {

enum class Clustering { kKMeans, kOtsu };

struct ColorClusters {
  /// The peak of each cluster's histogram. Gradients, shading and textures give one cluster.
  std::vector<Color> dominant;
  std::vector<double> shares;
  Mask labels;  ///< 0 off the ink, else 1 + the cluster.
};

ColorClusters cluster_colors(const Picture& picture, const Ink& ink, Clustering method);

}  // namespace ifsfit
