// The chunks of a PNG, for what libpng does not read. We and flam3 keep a model in one of them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ifsfit {

inline constexpr std::string_view kPngSignature = "\x89PNG\r\n\x1A\n";

struct PngChunk {
  std::string_view type, data;
};

/// Up to the first that is cut short.
std::vector<PngChunk> chunks_of(std::string_view png);

/// With its length and its checksum.
std::string chunk_bytes(PngChunk chunk);

/// Ours, or else flam3's. A damaged one counts as none.
std::optional<std::string> model_text_in_png(std::string_view png);

std::string with_model_text(std::string png, std::string_view text);

}  // namespace ifsfit
