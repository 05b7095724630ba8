// One decoder for each file format. Each checks the size in the header before it allocates, and
// throws an InputError with the cause of any fault. One library for all was no better:
// GraphicsMagick adds 22 MiB to the bundle, which may have 30, and FreeImage reads neither APNG nor
// PAM.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "ifsfit/error.hpp"
#include "ifsfit/picture.hpp"

namespace ifsfit {

using Bytes = std::span<const std::uint8_t>;

inline Bytes bytes_of(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

using PictureDecoder = Picture (*)(Bytes);

/// By the file's first bytes; null if it is no picture that we know.
PictureDecoder decoder_for(Bytes file);

Picture decode_picture(Bytes file);

Picture decode_png(Bytes file);
/// Its first picture, as it is stored.
Picture decode_still_png(Bytes file);
Picture decode_jpeg(Bytes file);
Picture decode_gif(Bytes file);
Picture decode_bmp(Bytes file);
Picture decode_tiff(Bytes file);
Picture decode_webp(Bytes file);
Picture decode_pnm(Bytes file);
Picture decode_svg(Bytes file);

using DeepPixel = std::array<std::uint16_t, 4>;

/// Rounds `deep` into the pixels, and drops it if it holds no more than they do.
void settle_depth(Picture& picture);

/// From the colours of this ICC profile. One that is damaged, or not of RGB, changes nothing.
void convert_to_srgb(Picture& picture, Bytes profile);

/// From colours that were multiplied by alpha.
Pixel without_alpha_factor(std::uint32_t r, std::uint32_t g, std::uint32_t b, std::uint32_t alpha);

/// Pictures are written at the end of every fit, where speed counts for more than size.
enum class PngEffort { kQuick, kSmallest };

std::string encode_png(const Picture& picture, PngEffort effort = PngEffort::kQuick,
                       std::string model_text = {});

/// Throws for an empty picture and for one past the limit.
void check_picture_size(std::int64_t width, std::int64_t height);

Picture blank_picture(std::int64_t width, std::int64_t height, Pixel fill = {});

[[noreturn]] void refuse_truncated();

/// Moves up to `count` bytes from the front of `rest` to `out`, and tells how many.
std::size_t take_bytes(Bytes& rest, void* out, std::size_t count);

enum class ByteOrder { kLittle, kBig };

/// An unsigned number of up to four bytes; refuses to read past the end.
std::uint32_t number_at(Bytes file, std::size_t offset, int size,
                        ByteOrder order = ByteOrder::kLittle);

/// From EXIF data, with or without its "Exif" prefix. Damage gives 1, and is no reason to refuse.
int exif_orientation(Bytes exif);

/// Turns a picture upright, given its EXIF or TIFF orientation (1 to 8).
Picture upright(Picture stored, int orientation);

}  // namespace ifsfit
