// Chooses among flat colours, blended ones and mere decoration, once the maps are known.
#pragma once

#include "ifsfit/figure.hpp"
#include "search/core/context.hpp"

namespace ifsfit {

/// The model with blended colours, or with a light on flat ones, if that describes the picture in
/// far fewer bits. Under a light, its maps are then fitted to the density that the colours hid.
/// The model must be in the user's plane of the context's target.
std::optional<Model> find_blend(SearchContext& context, const Model& model, const Figure& original);

/// The tree with a palette along its depth, if its colours follow that.
std::optional<Model> color_by_depth(Backend& backend, Model tree, const Figure& original);

}  // namespace ifsfit
