// We and flam3 keep a model in the text of a PNG.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace ifsfit {

inline constexpr std::string_view kPngSignature = "\x89PNG\r\n\x1A\n";
inline constexpr std::string_view kModelKey = "ifsfit_model";

/// Ours, or else flam3's. A damaged one counts as none.
std::optional<std::string> model_text_in_png(std::string_view file);

}  // namespace ifsfit
