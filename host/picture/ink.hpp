// Tells the figure from the rest of a picture.
#pragma once

#include <cstdint>
#include <vector>

#include "ifsfit/figure.hpp"

namespace ifsfit {

struct Ink {
  Mask mask;         ///< 1 on the figure.
  Color background;  ///< Behind a transparent picture, whichever of white and black shows it.
};

/// Throws an InputError if the picture is blank, or is a photograph with no separable figure.
Ink find_ink(const Picture& picture, const InkOptions& options = {});

/// The smallest rectangle around the ink.
Rectangle bounds_of(const Mask& mask);

}  // namespace ifsfit
