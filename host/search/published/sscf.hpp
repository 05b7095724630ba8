// The self-similar contractive functions of a picture, one at a time: each colour's copy is
// matched by the image of the whole figure under one map.
#pragma once

#include <vector>

#include "search/core/context.hpp"

namespace ifsfit {

struct SscfMap {
  Affine best;
  Vector errors;  ///< The NSER of each run: mismatches per cell of the copy.
};

/// The ink, finely enough that its images have no gaps on the mesh.
ProbeFieldPtr figure_points(const Target& target, const Level& mesh);

/// One entry for each colour cluster. `on_run` is called after each run of each map.
std::vector<SscfMap> find_sscf(SearchContext& context, const Mask& labels, int runs,
                               const std::function<void()>& on_run);

/// With the clusters' colours, and probabilities by area.
Code code_of(const std::vector<SscfMap>& found, const Target& target);

}  // namespace ifsfit
