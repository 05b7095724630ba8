#include <tiffio.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <memory>

#include "imageio/decoders.hpp"

namespace ifsfit {
namespace {

struct Cursor {
  Bytes file;
  std::size_t at = 0;
  bool ran_out = false;
};

tmsize_t read_stream(thandle_t handle, void* out, tmsize_t count) {
  Cursor& stream = *static_cast<Cursor*>(handle);
  Bytes rest = stream.file.subspan(std::min(stream.at, stream.file.size()));
  const auto taken = static_cast<tmsize_t>(take_bytes(rest, out, count));
  stream.at += taken;
  stream.ran_out |= taken < count;
  return taken;
}

toff_t seek_stream(thandle_t handle, toff_t offset, int from) {
  Cursor& stream = *static_cast<Cursor*>(handle);
  if (from == SEEK_CUR) offset += stream.at;
  if (from == SEEK_END) offset += stream.file.size();
  return stream.at = offset;
}

/// libtiff multiplies colours by alpha.
Pixel straightened(std::uint32_t packed) {
  const std::uint32_t alpha = TIFFGetA(packed);
  const auto channel = [&](std::uint32_t value) {
    return static_cast<std::uint8_t>(
        alpha == 0 ? 0 : std::min(255U, (value * 255 + alpha / 2) / alpha));
  };
  return {channel(TIFFGetR(packed)), channel(TIFFGetG(packed)), channel(TIFFGetB(packed)),
          static_cast<std::uint8_t>(alpha)};
}

}  // namespace

Picture decode_tiff(Bytes file) {
  // libtiff would print to standard error, and its handlers belong to the whole process.
  [[maybe_unused]] static const std::array kSilenced{TIFFSetErrorHandler(nullptr),
                                                     TIFFSetWarningHandler(nullptr)};
  Cursor stream{file};
  const std::unique_ptr<TIFF, void (*)(TIFF*)> tiff(
      TIFFClientOpen(
          "", "rm", &stream, read_stream, [](thandle_t, void*, tmsize_t) -> tmsize_t { return 0; },
          seek_stream, [](thandle_t) { return 0; },
          [](thandle_t handle) -> toff_t { return static_cast<Cursor*>(handle)->file.size(); },
          nullptr, nullptr),
      TIFFClose);
  const auto refuse = [&] {
    if (stream.ran_out) refuse_truncated();
    throw InputError("the TIFF is damaged or truncated");
  };
  if (!tiff) refuse();
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  std::uint16_t orientation = ORIENTATION_TOPLEFT;
  TIFFGetField(tiff.get(), TIFFTAG_IMAGEWIDTH, &width);
  TIFFGetField(tiff.get(), TIFFTAG_IMAGELENGTH, &height);
  TIFFGetField(tiff.get(), TIFFTAG_ORIENTATION, &orientation);
  Picture picture = blank_picture(width, height);
  std::array<char, 1024> cause{};
  if (TIFFRGBAImageOK(tiff.get(), cause.data()) == 0) {
    throw InputError(std::string("this kind of TIFF is not supported: ") + cause.data());
  }
  // Asking for the file's own orientation gives the rows as stored; libtiff cannot transpose.
  std::vector<std::uint32_t> packed(picture.pixels.size());
  if (TIFFReadRGBAImageOriented(tiff.get(), width, height, packed.data(), orientation, 1) == 0)
    refuse();
  std::ranges::transform(packed, picture.pixels.begin(), straightened);
  return upright(std::move(picture), orientation);
}

}  // namespace ifsfit
