// Drawing a model by the density of its points.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "ifsfit/picture.hpp"

namespace ifsfit {

struct ShadingOptions {
  std::int64_t points = 0;  ///< 0 takes enough for the picture's size.
  int supersample = 0;      ///< Samples along a pixel's side, from 1 to 4; 0 chooses.
};

/// Draws `model.view` in the model's tone, or a logarithmic one if it has none. It runs on all
/// threads, and gives the same picture on any number of them.
Picture render_shaded(const Model& model, const ShadingOptions& options = {});

/// With the curve's usual parameter, automatic exposure, and the maps' own colours.
Tone usual_tone(ToneCurve curve = ToneCurve::kLog);

const std::map<std::string, ToneCurve>& curve_names();

/// Viridis, inferno and their kin.
const std::map<std::string, std::vector<Color>>& named_ramps();

}  // namespace ifsfit
