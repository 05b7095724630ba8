// Tells the figure from the rest of a picture.
#pragma once

#include <cstdint>
#include <vector>

#include "ifsfit/picture.hpp"

namespace ifsfit {

/// A value for each pixel, in rows from the top; 0 is background.
struct Mask {
  int width = 0, height = 0;
  std::vector<std::uint8_t> values;

  std::uint8_t& at(int x, int y) { return values[static_cast<std::size_t>(y) * width + x]; }
  std::uint8_t at(int x, int y) const { return values[static_cast<std::size_t>(y) * width + x]; }
};

struct Ink {
  Mask mask;         ///< 1 on the figure.
  Color background;  ///< Behind a transparent picture, whichever of white and black shows it.
};

/// Throws an InputError if the picture is blank, or is a photograph with no separable figure.
Ink find_ink(const Picture& picture, const InkOptions& options = {});

/// A binary shape: all that is nearer to the ink's colour than to the background, with no search
/// for axes, captions or stray points.
Mask find_shape(const Picture& picture, InkOptions options = {});

/// White ink on black: the form that InkOptions::mask takes.
Picture mask_picture(const Mask& mask);

/// The smallest rectangle around the ink.
Rectangle bounds_of(const Mask& mask);

}  // namespace ifsfit
