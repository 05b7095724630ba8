// How alike two figures are, and pictures that show it.
#pragma once

#include <functional>

#include <cstdint>

#include "ifsfit/measures.hpp"
#include "picture/ink.hpp"
#include "render/plotter.hpp"

namespace ifsfit {

/// As reconstruct, but a large drawing stays sparse once it `is_late`.
Reconstruction reconstruct_until(Model model, const Mask& wanted,
                                 const std::function<bool()>& is_late);

/// Draws the model at the mask's size, with the number of points that matches the mask best. A
/// picture of sparse dots so gets sparse dots.
Reconstruction reconstruct(Model model, const Mask& wanted);

/// The two must be equal in size, and `original` must have ink.
Measures measure(const Figure& original, const Figure& other);

/// Common ink in grey, the original's own in blue, and the other's own in red.
Pixel overlay_color(bool in_original, bool in_other);

/// Draws a model that has a tone, at the picture's size. Its ink is what stands out from the
/// background as much as the original's faintest ink does.
Reconstruction reconstruct_shaded(Model model, const Figure& original);

/// As overlay_picture, but in shades: each figure counts as far as it stands out.
Picture shaded_overlay(const Figure& original, const Figure& other, Color background);

/// Shares of ink that are more than a pixel from the other's.
struct Unexplained {
  double missed = 0, stray = 0;
  std::string where;  ///< Such as "at the top left", if most of what is missed lies together.
};

Unexplained unexplained(const Mask& original, const Mask& drawn);

/// Adds to `ink` the `erased` pixels that lie on or next to the drawing.
void restore_ink(Mask& ink, const Mask& erased, const Mask& drawn);

}  // namespace ifsfit
