// Editors and browsers show transparency as squares in two greys, and screenshots keep those.
#pragma once

#include <optional>

#include "ifsfit/picture.hpp"

namespace ifsfit {

/// The picture on the lighter grey alone. Nothing if its rim shows no such squares.
std::optional<Picture> without_checkerboard(const Picture& picture);

}  // namespace ifsfit
