// Texts in a PNG's chunks, where we and flam3 keep the model that drew it.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace ifsfit {

inline constexpr std::string_view kPngSignature = "\x89PNG\r\n\x1A\n";

/// Ours, or else flam3's. Damaged chunks count as none.
std::optional<std::string> model_text_in_png(std::string_view png);

std::string with_model_text(std::string png, std::string_view text);

}  // namespace ifsfit
