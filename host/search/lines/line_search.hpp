// From guesses about a line drawing to the one that draws it best.
#pragma once

#include "search/trees/tree_fitter.hpp"

namespace ifsfit {

/// A curve, an island or a filling curve, from the traced line.
std::optional<TreeFit> fit_curve(SearchContext& context, const Picture& picture, const Ink& ink);

/// A tree of lines or a branching stage, from the straight strokes.
std::optional<TreeFit> fit_plant(SearchContext& context, const Picture& picture, const Ink& ink);

/// A fitted line drawing with one angle and equal steps, if the picture allows that. Both models
/// are in the user's plane.
std::optional<Model> regularised(SearchContext& context, const Picture& picture, const Ink& ink,
                                 const Model& model);

}  // namespace ifsfit
