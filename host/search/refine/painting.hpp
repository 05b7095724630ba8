// The final colours of a model's maps.
#pragma once

#include "backend/backend.hpp"
#include "picture/comparison.hpp"
#include "search/core/target.hpp"

namespace ifsfit {

/// The colour cluster that each map's copy overlaps most.
std::vector<int> clusters_under(const Code& code, const Target& target);

/// Where colours label the maps, each map takes the dominant colour of its cluster. Where they do
/// not, it takes the median colour of the ink under its copy.
void paint_maps(Model& model, const Target& target, const Figure& original);

/// Gives the trunk the picture's mean colour on it, and each map that on its copies of it.
void paint_trunk(Backend& backend, Model& model, const Figure& original);

}  // namespace ifsfit
