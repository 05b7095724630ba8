#include "model/formats/png_text.hpp"

#include "model/formats/formats.hpp"
#include "model/formats/libpng.hpp"

namespace ifsfit {

std::optional<std::string> model_text_in_png(std::string_view file) {
  if (!file.starts_with(kPngSignature)) return std::nullopt;
  Png png(file);
  png_set_chunk_malloc_max(png.state, kMaxModelFileBytes);
  // As an unknown chunk, the pixels are passed over and not unpacked.
  png_set_keep_unknown_chunks(png.state, PNG_HANDLE_CHUNK_NEVER,
                              reinterpret_cast<png_const_bytep>("IDAT"), 1);
  try {
    png.guarded([&] {
      png_read_info(png.state, png.info);
      png_read_end(png.state, png.info);
    });
  } catch (const InputError&) {  // The text before the damage is whole.
  }
  png_textp texts = nullptr;
  const int count = png_get_text(png.state, png.info, &texts, nullptr);
  for (const std::string_view key : {kModelKey, std::string_view("flam3_genome")}) {
    for (const png_text& text : std::span(texts, count)) {
      if (text.key == key) return text.text;
    }
  }
  return std::nullopt;
}

}  // namespace ifsfit
