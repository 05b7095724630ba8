// Puts a picture's colours in order, from the background to the densest.
#pragma once

#include <opencv2/core.hpp>
#include <optional>
#include <span>
#include <vector>

#include "ifsfit/model.hpp"

namespace ifsfit {

/// The colours at evenly spaced levels; nothing if `colors`, a sample of the figure's pixels, do
/// not lie along one line or curve that starts at the background.
std::optional<std::vector<Color>> find_ramp(std::span<const cv::Vec3f> colors,
                                            const cv::Vec3f& background);

struct RampPlace {
  float level;
  float distance;  ///< From the ramp, in RGB.
};

RampPlace place_on_ramp(std::span<const Color> ramp, const cv::Vec3f& color);

inline cv::Vec3f rgb_of(Color color) {
  return {static_cast<float>(color.r), static_cast<float>(color.g), static_cast<float>(color.b)};
}

}  // namespace ifsfit
