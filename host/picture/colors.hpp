// The ink's colour clusters, and whether they could be labelling maps.
#pragma once

#include <vector>

#include "picture/ink.hpp"

namespace ifsfit {

enum class Clustering { kKMeans, kOtsu };

ColorClusters cluster_colors(const Picture& picture, const Ink& ink, Clustering method);

}  // namespace ifsfit
