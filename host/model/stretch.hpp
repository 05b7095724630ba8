// Figures of similarities that a picture shows stretched or sheared.
#pragma once

#include <optional>

#include "model/geometry.hpp"

namespace ifsfit {

/// The stretch of unit area under which these maps would be similarities.
Affine common_stretch(std::span<const Affine> maps);

/// That of the maps and the placements. Nothing if they are similarities as they stand, or if no
/// stretch makes them so.
std::optional<Affine> stretch_in(const Model& model);

/// With that stretch undone.
Model unstretched(const Model& model);

}  // namespace ifsfit
