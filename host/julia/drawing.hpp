// Draws Julia sets by the time that each pixel takes to escape.
#pragma once

#include <opencv2/core.hpp>

#include "backend/backend.hpp"
#include "ifsfit/render.hpp"

namespace ifsfit {

/// For every `stride`-th pixel of the view's `window`, each way.
detail::EscapeScene escape_scene(const Julia& julia, const View& view, cv::Rect window,
                                 int stride = 1);

/// Red, green and blue, for a detail::escape_level.
cv::Vec3f color_at(const Julia& julia, float level);

/// Of the options, only `transparent` and `on_progress` count.
Picture draw_julia(Backend& backend, const Julia& julia, const View& view, Color background,
                   const RenderOptions& options = {});

}  // namespace ifsfit
