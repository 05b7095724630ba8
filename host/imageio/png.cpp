#include <png.h>

#include <algorithm>
#include <bit>
#include <unordered_map>

#include "imageio/decoders.hpp"

namespace ifsfit {
namespace {

constexpr int kQuickLevel = 2;
constexpr int kSmallestLevel = 9;

/// Owns libpng's state. Its errors are thrown straight through the library's frames.
class Png {
 public:
  enum class Mode { kRead, kWrite };

  explicit Png(Mode mode) : mode_(mode) {
    const auto create = mode == Mode::kRead ? png_create_read_struct : png_create_write_struct;
    state = create(
        PNG_LIBPNG_VER_STRING, nullptr,
        [](png_structp, png_const_charp cause) {
          throw InputError(std::string("the PNG is damaged: ") + cause);
        },
        [](png_structp, png_const_charp) {});
    if (state == nullptr) throw std::bad_alloc();
    info = png_create_info_struct(state);
    png_set_user_limits(state, INT32_MAX, INT32_MAX);  // We have our own limit.
  }
  Png(const Png&) = delete;
  Png& operator=(const Png&) = delete;
  ~Png() {
    if (mode_ == Mode::kRead) {
      png_destroy_read_struct(&state, &info, nullptr);
    } else {
      png_destroy_write_struct(&state, &info);
    }
  }

  png_structp state = nullptr;
  png_infop info = nullptr;

 private:
  Mode mode_;
};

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

// Gamma and colour profiles are ignored on purpose: a map's colour is the value in the file.
Picture decode_png(Bytes file) {
  const Png png(Png::Mode::kRead);
  png_set_read_fn(png.state, &file, [](png_structp state, png_bytep out, std::size_t count) {
    if (take_bytes(*static_cast<Bytes*>(png_get_io_ptr(state)), out, count) < count)
      refuse_truncated();
  });
  png_read_info(png.state, png.info);
  Picture picture = blank_picture(png_get_image_width(png.state, png.info),
                                  png_get_image_height(png.state, png.info));
  png_set_expand(png.state);
  png_set_scale_16(png.state);
  png_set_gray_to_rgb(png.state);
  png_set_add_alpha(png.state, 255, PNG_FILLER_AFTER);
  const int passes = png_set_interlace_handling(png.state);
  png_read_update_info(png.state, png.info);
  for (int pass = 0; pass < passes; ++pass) {
    for (int y = 0; y < picture.height; ++y) png_read_row(png.state, &picture.at(0, y).r, nullptr);
  }
  return picture;
}

std::string encode_png(const Picture& picture, PngEffort effort) {
  std::string file;
  const Png png(Png::Mode::kWrite);
  png_set_write_fn(
      png.state, &file,
      [](png_structp state, png_bytep bytes, std::size_t count) {
        static_cast<std::string*>(png_get_io_ptr(state))
            ->append(reinterpret_cast<const char*>(bytes), count);
      },
      [](png_structp) {});
  const Indexed indexed = index_colors(picture);
  const bool has_palette = !indexed.palette.empty();
  int depth = has_palette ? 1 : 8;
  while (indexed.palette.size() > 1U << depth) depth *= 2;
  png_set_IHDR(png.state, png.info, picture.width, picture.height, depth,
               has_palette ? PNG_COLOR_TYPE_PALETTE : PNG_COLOR_TYPE_RGBA, PNG_INTERLACE_NONE,
               PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  if (has_palette)
    png_set_PLTE(png.state, png.info, indexed.palette.data(),
                 static_cast<int>(indexed.palette.size()));
  png_set_compression_level(png.state, effort == PngEffort::kQuick ? kQuickLevel : kSmallestLevel);
  png_set_filter(png.state, 0, has_palette ? PNG_FILTER_NONE : PNG_FILTER_SUB);
  png_write_info(png.state, png.info);
  png_set_packing(png.state);
  for (int y = 0; y < picture.height; ++y) {
    png_write_row(png.state, has_palette
                                 ? &indexed.indices[static_cast<std::size_t>(y) * picture.width]
                                 : &picture.at(0, y).r);
  }
  png_write_end(png.state, nullptr);
  return file;
}

}  // namespace ifsfit
