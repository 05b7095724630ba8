// The tones and the ramps in which a density of points can be drawn.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "ifsfit/picture.hpp"

namespace ifsfit {

/// With the curve's usual parameter, automatic exposure, and the maps' own colours.
Tone usual_tone(ToneCurve curve = ToneCurve::kLog);

const std::map<std::string, ToneCurve>& curve_names();

/// Viridis, inferno and their kin.
const std::map<std::string, std::vector<Color>>& named_ramps();

}  // namespace ifsfit
