// Given the maps, their speeds and their places, a picture is linear in its colours. So those are
// always solved for, and only the rest is searched.
#pragma once

#include "search/colours/patches.hpp"

namespace ifsfit {

struct BlendFit {
  std::vector<Pull> pulls;
  int stops = 0;  ///< Of the palette; with 0, red, green and blue blend.
  std::optional<Light> light;
  Eigen::MatrixX3d colors;  ///< Of the stops or the maps, less the background.
  double error = 0;

  bool is_flat() const {
    return stops == 0 &&
           std::ranges::all_of(pulls, [](const Pull& pull) { return pull.speed == 1; });
  }
};

/// Finds the colours and the error.
BlendFit solved(const Patches& patches, BlendFit fit);

/// The same, under the best of some usual lights, or none.
BlendFit in_best_light(const Patches& patches, BlendFit fit);

/// Gauss-Newton steps on the speeds, the places and the light.
BlendFit refined(const Patches& patches, BlendFit fit);

/// At full level, less the background.
Eigen::MatrixX3d patch_colors(const Patches& patches, const BlendFit& fit);

/// The model with these colours, and this light as its tone.
Model painted(Model model, const Patches& patches, const BlendFit& fit);

}  // namespace ifsfit
