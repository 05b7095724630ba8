// Makes up for what librsvg lacks.
#pragma once

#include <string>
#include <string_view>

namespace ifsfit {

/// librsvg knows no CSS variables, and draws nothing in a colour that is one. Each gets the first
/// value that the file gives it, or else its fallback. No packaged CSS parser resolves them.
std::string with_variables_resolved(std::string_view text);

/// librsvg before 2.56 scales a "non-scaling-stroke" too. This style sheet gives such strokes the
/// width that the first of them should have, where a unit of the root is so many pixels.
std::string style_for_fixed_strokes(std::string_view text, double pixels_per_unit);

}  // namespace ifsfit
