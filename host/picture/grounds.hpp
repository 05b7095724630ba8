// Figures on a ground that is no flat colour: a smooth shade, or a texture.
#pragma once

#include "picture/backdrop.hpp"

namespace ifsfit {

/// Against a quadratic surface that is fitted to the rim, and then to all that lies near it.
std::optional<Layer> split_from_shade(const Picture& picture, cv::Rect region);

/// The ink is what is brighter, or else darker, than all of the ground, if a gap parts the two.
std::optional<Layer> split_from_texture(const Picture& picture, cv::Rect region);

/// A drawn figure ends at once, where the parts of a photograph fade into each other.
bool has_sharp_edges(const Picture& picture, const Layer& layer);

}  // namespace ifsfit
