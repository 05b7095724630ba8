#include <cstdio>  // jpeglib.h needs FILE.

#include <jerror.h>
#include <jpeglib.h>

#include <array>
#include <csetjmp>
#include <cstdlib>
#include <cstring>
#include <memory>

#include "imageio/decoders.hpp"

namespace ifsfit {
namespace {

constexpr int kExifMarker = JPEG_APP0 + 1, kProfileMarker = JPEG_APP0 + 2;

[[noreturn]] void jump_out(j_common_ptr state) {
  std::longjmp(*static_cast<std::jmp_buf*>(state->client_data), 1);
}

/// No exception may pass through a C library, so its errors jump here. `calls` must own nothing.
template <class Calls>
void guarded(jpeg_decompress_struct& state, const Calls& calls) {
  std::jmp_buf way_out;
  state.client_data = &way_out;
  if (setjmp(way_out) == 0) return calls();
  if (state.err->msg_code == JWRN_JPEG_EOF) refuse_truncated();
  std::array<char, JMSG_LENGTH_MAX> cause{};
  state.err->format_message(reinterpret_cast<j_common_ptr>(&state), cause.data());
  throw InputError(std::string("the JPEG is damaged: ") + cause.data());
}

/// libjpeg only warns of missing or corrupt data, and would fill the rest with grey.
void jump_if_data_lost(j_common_ptr state, int /*level*/) {
  const int code = state->err->msg_code;
  if (code == JWRN_JPEG_EOF || code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE)
    jump_out(state);
}

int orientation_of(const jpeg_decompress_struct& state) {
  for (const auto* marker = state.marker_list; marker != nullptr; marker = marker->next) {
    if (marker->data_length > 6 && std::memcmp(marker->data, "Exif\0", 6) == 0)
      return exif_orientation({marker->data, marker->data_length});
  }
  return 1;
}

/// Adobe's programs store the four inks inverted.
Pixel from_cmyk(Pixel inks, bool inverted) {
  const auto light = [&](int ink) { return inverted ? ink : 255 - ink; };
  const auto channel = [&](int ink) {
    return static_cast<std::uint8_t>((light(ink) * light(inks.a) + 127) / 255);
  };
  return {channel(inks.r), channel(inks.g), channel(inks.b)};
}

}  // namespace

Picture decode_jpeg(Bytes file) {
  jpeg_error_mgr errors{};
  jpeg_decompress_struct state{};
  state.err = jpeg_std_error(&errors);
  errors.error_exit = jump_out;
  errors.emit_message = jump_if_data_lost;

  const std::unique_ptr<jpeg_decompress_struct, void (*)(j_decompress_ptr)> owner(
      &state, jpeg_destroy_decompress);
  guarded(state, [&] {
    jpeg_create_decompress(&state);
    jpeg_mem_src(&state, file.data(), file.size());
    jpeg_save_markers(&state, kExifMarker, UINT16_MAX);
    jpeg_save_markers(&state, kProfileMarker, UINT16_MAX);
    jpeg_read_header(&state, TRUE);
  });

  Picture picture = blank_picture(state.image_width, state.image_height);
  const bool cmyk = state.num_components == 4;
  state.out_color_space = cmyk ? JCS_CMYK : JCS_EXT_RGBA;
  guarded(state, [&] {
    jpeg_start_decompress(&state);
    for (int y = 0; y < picture.height; ++y) {
      JSAMPROW row = &picture.at(0, y).r;
      jpeg_read_scanlines(&state, &row, 1);
    }
  });
  if (cmyk) {
    for (Pixel& pixel : picture.pixels) pixel = from_cmyk(pixel, state.saw_Adobe_marker != 0);
  }
  JOCTET* profile = nullptr;
  unsigned profile_bytes = 0;
  guarded(state, [&] { jpeg_read_icc_profile(&state, &profile, &profile_bytes); });
  const std::unique_ptr<JOCTET, decltype(&std::free)> profile_owner(profile, std::free);
  if (profile != nullptr) convert_to_srgb(picture, {profile, profile_bytes});
  return upright(std::move(picture), orientation_of(state));
}

}  // namespace ifsfit
