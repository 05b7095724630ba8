// Draws an L-system by following its strings, with no maps.
#pragma once

#include "ifsfit/lsystem.hpp"
#include "render/drawing.hpp"

namespace ifsfit {

/// As render_lsystem.
Drawing draw_lsystem(Backend& backend, const LSystem& system, int width, int height,
                     const RenderOptions& options = {}, Color background = {255, 255, 255});

}  // namespace ifsfit
