// A first guess at the maps' places on a palette. Their order cannot be read off their colours, and
// no descent changes it, so it is annealed on a small table of addresses and their mean colours.
#pragma once

#include "search/colours/blend_fit.hpp"

namespace ifsfit {

std::vector<Pull> guess_places(const Patches& patches, const Model& model,
                               const std::optional<Light>& light);

}  // namespace ifsfit
