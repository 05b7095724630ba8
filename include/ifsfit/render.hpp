// Drawing a model.
#pragma once

#include <cstdint>

#include "ifsfit/model.hpp"
#include "ifsfit/picture.hpp"

namespace ifsfit {

/// Draws `model.view`: shaded if the model has a tone, and otherwise each point in the colour of
/// the last map applied. The `points` are spent on what the view shows, so a zoom keeps its detail;
/// 0 takes enough for the picture's size.
Picture render(const Model& model, std::int64_t points = 0);

}  // namespace ifsfit
