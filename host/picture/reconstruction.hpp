// Draws a model as a given picture was drawn.
#pragma once

#include "ifsfit/figure.hpp"
#include "render/drawing.hpp"

namespace ifsfit {

/// At the original's size. A flat model gets the number of points that matches the ink best, so a
/// picture of sparse dots gets sparse dots. A shaded
/// model's ink is what stands out as much as the original's faintest ink does.
Reconstruction reconstruct(const Model& model, const Figure& original,
                           Backend& backend = host_backend());

}  // namespace ifsfit
