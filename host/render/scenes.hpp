// Prepares a model for Backend::render.
#pragma once

#include "backend/scene.hpp"
#include "ifsfit/model.hpp"

namespace ifsfit {

/// A flame that exposes itself gives its bright samples this much light. More would bleach them.
inline constexpr double kBrightLight = 1.2;

/// In the model's own look: by its tone if it has one, and flat otherwise. A `supersample` of 0
/// chooses one. Each point is spread over about `dot` pixels each way.
RenderScene picture_scene(const Model& model, std::int64_t points, int supersample,
                          detail::Print print, double dot = 1);

/// For the marks or the shares of points in each pixel, whatever the model's look.
RenderScene bare_scene(const Model& model, std::int64_t points, detail::Gathering gathering);

}  // namespace ifsfit
