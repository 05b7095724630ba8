// Backend::render on the host.
#pragma once

#include "backend/scene.hpp"

namespace ifsfit {

std::vector<std::uint32_t> render_on_host(const RenderScene& scene, int threads,
                                          const Watch& watch);

}  // namespace ifsfit
