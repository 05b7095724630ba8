// RenderCall on the host.
#pragma once

#include "backend/scene.hpp"

namespace ifsfit {

/// `reference` plays one walker at a time, and `cpu` several in vectors.
enum class Walking { kAlone, kInPacks };

std::vector<std::uint32_t> render_on_host(const RenderScene& scene, int threads, Walking walking,
                                          const Watch& watch);

}  // namespace ifsfit
