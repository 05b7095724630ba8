// The density of a model's points in each pixel.
#pragma once

#include <opencv2/core.hpp>

#include "ifsfit/model.hpp"

namespace ifsfit {

/// Shares of all points, for the model's view and without its blur.
cv::Mat1f draw_density(const Model& model, std::int64_t points);

}  // namespace ifsfit
