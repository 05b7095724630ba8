// The colours that a picture gives to each level of a Julia set's drawing.
#pragma once

#include <opencv2/core.hpp>
#include <span>

#include "ifsfit/model.hpp"

namespace ifsfit {

/// Gives `julia` the mean of the `colors` at each of its `levels`.
void fit_palette(Julia& julia, std::span<const float> levels, std::span<const cv::Vec3f> colors);

/// The fewest steps that lose no colour which the picture shows. `julia` must have its palette.
int steps_shown(const Julia& julia, std::span<const float> levels,
                std::span<const cv::Vec3f> colors);

}  // namespace ifsfit
