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

template <class Value>
Value tag_of(TIFF* tiff, std::uint32_t tag) {
  Value value = 0;
  TIFFGetFieldDefaulted(tiff, tag, &value);
  return value;
}

bool is_grey(TIFF* tiff) {
  return tag_of<std::uint16_t>(tiff, TIFFTAG_PHOTOMETRIC) <= PHOTOMETRIC_MINISBLACK;
}

/// libtiff's reader multiplies colours by alpha, but leaves interleaved grey as it is stored.
bool comes_multiplied(TIFF* tiff) {
  std::uint16_t count = 0;
  const std::uint16_t* kinds = nullptr;
  TIFFGetFieldDefaulted(tiff, TIFFTAG_EXTRASAMPLES, &count, &kinds);
  return !is_grey(tiff) ||
         tag_of<std::uint16_t>(tiff, TIFFTAG_PLANARCONFIG) != PLANARCONFIG_CONTIG ||
         (count > 0 && kinds[0] == EXTRASAMPLE_ASSOCALPHA);
}

/// That reader also drops the low bytes, so plain 16-bit strips are read again.
void read_depth(TIFF* tiff, Picture& picture) {
  const std::size_t channels = tag_of<std::uint16_t>(tiff, TIFFTAG_SAMPLESPERPIXEL);
  const auto photometric = tag_of<std::uint16_t>(tiff, TIFFTAG_PHOTOMETRIC);
  const bool is_plain = (channels == 1 && photometric == PHOTOMETRIC_MINISBLACK) ||
                        (channels == 3 && photometric == PHOTOMETRIC_RGB);
  std::vector<std::uint16_t> row(is_plain ? channels * picture.width : 0);
  if (!is_plain || TIFFIsTiled(tiff) != 0 ||
      tag_of<std::uint16_t>(tiff, TIFFTAG_BITSPERSAMPLE) != 16 ||
      TIFFScanlineSize64(tiff) != 2 * row.size())
    return;
  std::vector<DeepPixel> deep;
  for (int y = 0; y < picture.height; ++y) {
    if (TIFFReadScanline(tiff, row.data(), y, 0) < 0) return;
    for (std::size_t at = 0; at < row.size(); at += channels)
      deep.push_back({row[at], row[at + channels / 2], row[at + channels - 1], UINT16_MAX});
  }
  picture.deep = std::move(deep);
  settle_depth(picture);
}

/// libtiff would print to standard error. Its global handlers belong to the whole process.
std::unique_ptr<TIFFOpenOptions, void (*)(TIFFOpenOptions*)> silent_options() {
  std::unique_ptr<TIFFOpenOptions, void (*)(TIFFOpenOptions*)> options(TIFFOpenOptionsAlloc(),
                                                                       TIFFOpenOptionsFree);
  if (!options) throw std::bad_alloc();
  const TIFFErrorHandlerExtR handled = [](TIFF*, void*, const char*, const char*, va_list) {
    return 1;
  };
  TIFFOpenOptionsSetErrorHandlerExtR(options.get(), handled, nullptr);
  TIFFOpenOptionsSetWarningHandlerExtR(options.get(), handled, nullptr);
  return options;
}

}  // namespace

Picture decode_tiff(Bytes file) {
  Cursor stream{file};
  const std::unique_ptr<TIFF, void (*)(TIFF*)> tiff(
      TIFFClientOpenExt(
          "", "rm", &stream, read_stream, [](thandle_t, void*, tmsize_t) -> tmsize_t { return 0; },
          seek_stream, [](thandle_t) { return 0; },
          [](thandle_t handle) -> toff_t { return static_cast<Cursor*>(handle)->file.size(); },
          nullptr, nullptr, silent_options().get()),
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
  const bool is_multiplied = comes_multiplied(tiff.get());
  std::ranges::transform(packed, picture.pixels.begin(), [&](std::uint32_t value) {
    Pixel pixel = without_alpha_factor(TIFFGetR(value), TIFFGetG(value), TIFFGetB(value),
                                       is_multiplied ? TIFFGetA(value) : 255);
    pixel.a = static_cast<std::uint8_t>(TIFFGetA(value));
    return pixel;
  });
  read_depth(tiff.get(), picture);
  return upright(std::move(picture), orientation);
}

}  // namespace ifsfit
