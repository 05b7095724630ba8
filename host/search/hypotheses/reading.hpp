// One way to tell the figure from the rest of the picture, prepared for any method.
#pragma once

#include "picture/shading.hpp"
#include "search/core/target.hpp"

namespace ifsfit {

struct Reading {
  Ink ink;
  ColorClusters clusters;
  Target target;
  std::optional<Shading> shading;  ///< If the figure's shades may be a density.
  bool is_colored_body = false;    ///< If it has no code, its likeness needs its colours too.
  int figures = 1;                 ///< How many the picture holds, read this way.
  bool is_first = false;           ///< The ink is what stood out at first sight.
  bool is_mended = false;          ///< A code has told its ink from its clutter.
  std::optional<Code> start;       ///< A code to go on from.

  /// The shades are blurred, or rise in the steps of a histogram, as no decoration does. But the
  /// soft edges of a clean line have such steps too.
  bool shows_density() const;
  /// Shapes may show in it, and not only a density of points.
  bool may_show_shapes() const;

  /// The same maps in this reading's plane.
  Code code_from(const Reading& other, const Code& code) const {
    return conjugate(code, inverse(target.to_pixels()) * other.target.to_pixels());
  }
};

using ReadingPtr = std::shared_ptr<const Reading>;

Reading make_reading(const Picture& picture, Ink ink, ColorClusters clusters,
                     const ToneOptions& tone);

}  // namespace ifsfit
