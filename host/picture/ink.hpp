// Tells the figure from the rest of a picture.
#pragma once

#include <cstdint>
#include <vector>

#include "ifsfit/figure.hpp"

namespace ifsfit {

/// The edges of a region beyond which a figure goes on unseen.
struct CutSides {
  bool left = false, top = false, right = false, bottom = false;

  bool any() const { return left || top || right || bottom; }
  bool all() const { return left && top && right && bottom; }
};

/// One reading of a picture.
struct Ink {
  Mask mask;         ///< 1 on the figure.
  Color background;  ///< Behind a transparent picture, whichever of white and black shows it.
  Rectangle region;  ///< The panel that holds the figure.
  Mask erased;       ///< What stood out in that panel, but was taken for clutter.
  CutSides cut;
  bool is_photograph = false;  ///< All of the region is the figure.
  bool is_on_transparency = false;
};

/// Throws an InputError if the picture is blank, or is a photograph with no separable figure.
Ink find_ink(const Picture& picture, const InkOptions& options = {});

/// It has no plain background.
bool is_photograph(const Picture& picture, const InkOptions& options);

/// All of the picture but a transparent margin, on its mean colour.
Ink whole_picture_ink(const Picture& picture, const InkOptions& options);

/// The smallest rectangle around the ink.
Rectangle bounds_of(const Mask& mask);

/// The edges of its region that the ink runs into.
CutSides sides_met(const Ink& ink);

}  // namespace ifsfit
