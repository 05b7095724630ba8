// How alike two figures are, and pictures that show it.
#pragma once

#include <cstdint>

#include "ifsfit/measures.hpp"
#include "picture/ink.hpp"
#include "render/plotter.hpp"

namespace ifsfit {

/// Draws the model at the mask's size, with the number of points that matches the mask best. A
/// picture of sparse dots so gets sparse dots.
Reconstruction reconstruct(Model model, const Mask& wanted);

/// The two must be equal in size, and `original` must have ink.
Measures measure(const Figure& original, const Figure& other);

/// Common ink in grey, the original's own in blue, and the other's own in red.
Pixel overlay_color(bool in_original, bool in_other);

}  // namespace ifsfit
