#include <algorithm>
#include <bit>
#include <unordered_map>

#include "imageio/decoders.hpp"
#include "model/formats/libpng.hpp"
#include "model/formats/png_text.hpp"

namespace ifsfit {
namespace {

constexpr int kQuickLevel = 2;
constexpr int kSmallestLevel = 9;

struct Indexed {
  std::vector<png_color> palette;
  std::vector<std::uint8_t> indices;
};

/// Empty unless the picture is opaque and has few enough colours for a palette.
Indexed index_colors(const Picture& picture) {
  Indexed indexed{{}, std::vector<std::uint8_t>(picture.pixels.size())};
  std::unordered_map<std::uint32_t, std::uint8_t> known;
  for (std::size_t at = 0; at < picture.pixels.size(); ++at) {
    const Pixel pixel = picture.pixels[at];
    if (at > 0 && pixel == picture.pixels[at - 1]) {
      indexed.indices[at] = indexed.indices[at - 1];
      continue;
    }
    const auto [entry, fresh] =
        known.try_emplace(std::bit_cast<std::uint32_t>(pixel), known.size());
    if (known.size() > PNG_MAX_PALETTE_LENGTH || pixel.a != 255) return {};
    if (fresh) indexed.palette.push_back({pixel.r, pixel.g, pixel.b});
    indexed.indices[at] = entry->second;
  }
  return indexed;
}

}  // namespace

// A gamma alone is ignored, since many programs write one that they do not mean.
Picture decode_still_png(Bytes file) {
  Png png({reinterpret_cast<const char*>(file.data()), file.size()});
  png.guarded([&] { png_read_info(png.state, png.info); });
  Picture picture = blank_picture(png_get_image_width(png.state, png.info),
                                  png_get_image_height(png.state, png.info));
  if (png_get_bit_depth(png.state, png.info) == 16) picture.deep.resize(picture.pixels.size());
  png.guarded([&] {
    png_set_expand(png.state);
    if constexpr (std::endian::native == std::endian::little) png_set_swap(png.state);
    png_set_gray_to_rgb(png.state);
    png_set_add_alpha(png.state, UINT16_MAX, PNG_FILLER_AFTER);
    const int passes = png_set_interlace_handling(png.state);
    png_read_update_info(png.state, png.info);
    for (int pass = 0; pass < passes; ++pass) {
      for (std::size_t first = 0; first < picture.pixels.size(); first += picture.width)
        png_read_row(png.state,
                     picture.deep.empty() ? &picture.pixels[first].r
                                          : reinterpret_cast<png_bytep>(&picture.deep[first]),
                     nullptr);
    }
  });
  settle_depth(picture);
  png_charp name = nullptr;
  int compression = 0;
  png_bytep profile = nullptr;
  png_uint_32 profile_bytes = 0;
  if (png_get_iCCP(png.state, png.info, &name, &compression, &profile, &profile_bytes) != 0)
    convert_to_srgb(picture, {profile, profile_bytes});
  return picture;
}

std::string encode_png(const Picture& picture, PngEffort effort, std::string model_text) {
  check_picture_size(picture.width, picture.height);
  if (std::ssize(picture.pixels) != std::int64_t{picture.width} * picture.height)
    throw InputError("the picture does not have width x height pixels");
  std::string file;
  Png png(Png::Mode::kWrite);
  png_set_write_fn(
      png.state, &file,
      [](png_structp state, png_bytep bytes, std::size_t count) {
        try {
          static_cast<std::string*>(png_get_io_ptr(state))
              ->append(reinterpret_cast<const char*>(bytes), count);
          return;
        } catch (const std::bad_alloc&) {  // Reported once the handler has ended.
        }
        png_error(state, "out of memory");
      },
      [](png_structp) {});
  const Indexed indexed = index_colors(picture);
  const bool has_palette = !indexed.palette.empty();
  int depth = has_palette ? 1 : 8;
  while (indexed.palette.size() > 1U << depth) depth *= 2;
  std::string key(kModelKey);
  const png_text carried{
      .compression = PNG_TEXT_COMPRESSION_NONE, .key = key.data(), .text = model_text.data()};
  png.guarded([&] {
    png_set_IHDR(png.state, png.info, picture.width, picture.height, depth,
                 has_palette ? PNG_COLOR_TYPE_PALETTE : PNG_COLOR_TYPE_RGBA, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    if (has_palette)
      png_set_PLTE(png.state, png.info, indexed.palette.data(),
                   static_cast<int>(indexed.palette.size()));
    png_set_compression_level(png.state,
                              effort == PngEffort::kQuick ? kQuickLevel : kSmallestLevel);
    png_set_filter(png.state, 0, has_palette ? PNG_FILTER_NONE : PNG_FILTER_SUB);
    if (!model_text.empty()) png_set_text(png.state, png.info, &carried, 1);
    png_write_info(png.state, png.info);
    png_set_packing(png.state);
    for (int y = 0; y < picture.height; ++y) {
      png_write_row(png.state, has_palette
                                   ? &indexed.indices[static_cast<std::size_t>(y) * picture.width]
                                   : &picture.at(0, y).r);
    }
    png_write_end(png.state, nullptr);
  });
  return file;
}

}  // namespace ifsfit
