// A figure's shades, read as levels of density.
#pragma once

#include <opencv2/core.hpp>
#include <optional>

#include "ifsfit/fit_options.hpp"
#include "model/tone.hpp"
#include "picture/ink.hpp"

namespace ifsfit {

struct Shading {
  cv::Mat1f levels;  ///< From 0 to 1 for each pixel, and 0 off the figure.
  std::vector<Color> ramp;
  std::optional<Curve> curve;  ///< If it was given, or the faintest shades show it.
  double blur = 0;             ///< In pixels.
  bool is_blur_given = false;
  bool is_curve_given = false;
  bool is_clipped = false;  ///< Level 1 stands for any density from white upwards.
  CutSides cut;
  cv::Rect region;
  bool is_asked_for = false;  ///< The user has said that the shades are a density.
};

/// Nothing if the figure is flat, or if its colours are not those of one ramp.
std::optional<Shading> read_shading(const Picture& picture, const Ink& ink,
                                    const ToneOptions& options);

/// The ink as an even density.
Shading flat_shading(const Ink& ink);

}  // namespace ifsfit
