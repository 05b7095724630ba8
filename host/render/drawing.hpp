// Draws models on a back end.
#pragma once

#include <opencv2/core.hpp>

#include "backend/backend.hpp"
#include "ifsfit/render.hpp"

namespace ifsfit {

/// For the work that is given no engine.
Backend& host_backend();

Picture render_with(Backend& backend, const Model& model, const RenderOptions& options);

/// For each pixel, the highest mark of its points; see detail::kOwnerBits. Those from any rank on
/// are the drawing of a share of the points.
std::vector<std::uint32_t> draw_marks(Backend& backend, const Model& model, std::int64_t points);

/// Shares of all points, for the model's view and without its blur.
cv::Mat1f draw_density(Backend& backend, const Model& model, std::int64_t points);

}  // namespace ifsfit
