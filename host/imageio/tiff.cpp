#include <tiffio.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <memory>

#include "ifsfit/text.hpp"
#include "imageio/decoders.hpp"
#include "model/checks.hpp"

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

bool has_associated_alpha(TIFF* tiff) {
  std::uint16_t count = 0;
  const std::uint16_t* kinds = nullptr;
  TIFFGetFieldDefaulted(tiff, TIFFTAG_EXTRASAMPLES, &count, &kinds);
  return count > 0 && kinds[0] == EXTRASAMPLE_ASSOCALPHA;
}

/// libtiff's reader multiplies colours by alpha, but leaves interleaved grey as it is stored.
bool comes_multiplied(TIFF* tiff) {
  return !is_grey(tiff) ||
         tag_of<std::uint16_t>(tiff, TIFFTAG_PLANARCONFIG) != PLANARCONFIG_CONTIG ||
         has_associated_alpha(tiff);
}

/// How a file of wide samples is cut into tiles or strips.
struct TiffPieces {
  TiffPieces(TIFF* tiff, const Picture& picture)
      : is_tiled(TIFFIsTiled(tiff) != 0),
        width(picture.width),
        height(picture.height),
        across(is_tiled ? tag_of<std::uint32_t>(tiff, TIFFTAG_TILEWIDTH) : width),
        down(is_tiled ? tag_of<std::uint32_t>(tiff, TIFFTAG_TILELENGTH)
                      : std::min<std::size_t>(tag_of<std::uint32_t>(tiff, TIFFTAG_ROWSPERSTRIP),
                                              height)),
        colors(is_grey(tiff) ? 1 : 3),
        channels(tag_of<std::uint16_t>(tiff, TIFFTAG_SAMPLESPERPIXEL)),
        together(tag_of<std::uint16_t>(tiff, TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE
                     ? 1
                     : channels) {}

  std::size_t samples() const { return across * down * together; }

  /// Calls `take(pixel, channel, sample)` for all. Returns whether it could.
  template <class Sample, class Take>
  bool read_all(TIFF* tiff, const Take& take) const {
    if (channels < colors || channels > colors + 1 || across * down == 0 ||
        across * down > kMaxPixels ||
        (is_tiled ? TIFFTileSize64(tiff) : TIFFStripSize64(tiff)) != sizeof(Sample) * samples())
      return false;
    std::vector<Sample> piece(samples());
    for (std::size_t plane = 0; plane < channels; plane += together) {
      for (std::size_t top = 0; top < height; top += down) {
        for (std::size_t left = 0; left < width; left += across) {
          if (!read(tiff, left, top, plane, std::span(piece), take)) return false;
        }
      }
    }
    return true;
  }

  /// The piece that starts at this pixel and channel.
  template <class Sample, class Take>
  bool read(TIFF* tiff, std::size_t left, std::size_t top, std::size_t plane,
            std::span<Sample> piece, const Take& take) const {
    if ((is_tiled ? TIFFReadTile(tiff, piece.data(), left, top, 0, plane)
                  : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, top, plane), piece.data(),
                                         -1)) < 0)
      return false;
    for (std::size_t at = 0; at < piece.size(); ++at) {
      const std::size_t x = left + at / together % across;
      const std::size_t y = top + at / together / across;
      const std::size_t channel = plane + at % together;
      if (x < width && y < height) take(y * width + x, channel == colors ? 3 : channel, piece[at]);
    }
    return true;
  }

  bool is_tiled;
  std::size_t width, height;  ///< Of the picture.
  std::size_t across, down;   ///< Of a piece.
  std::size_t colors, channels;
  std::size_t together;  ///< The channels in one piece.
};

/// The RGBA reader also drops the low bytes, and the alpha of grey, so 16-bit samples are read
/// again.
void read_depth(TIFF* tiff, Picture& picture) {
  const auto photometric = tag_of<std::uint16_t>(tiff, TIFFTAG_PHOTOMETRIC);
  if (photometric > PHOTOMETRIC_RGB || tag_of<std::uint16_t>(tiff, TIFFTAG_BITSPERSAMPLE) != 16)
    return;
  const TiffPieces pieces(tiff, picture);
  std::vector<DeepPixel> deep(picture.pixels.size(), {0, 0, 0, UINT16_MAX});
  if (!pieces.read_all<std::uint16_t>(
          tiff, [&](std::size_t at, std::size_t channel, std::uint16_t sample) {
            deep[at][channel] = sample;
          }))
    return;
  const bool is_associated = has_associated_alpha(tiff);
  for (DeepPixel& pixel : deep) {
    for (std::size_t channel = 0; is_associated && pixel[3] > 0 && channel < pieces.colors;
         ++channel)
      pixel[channel] = std::min<std::uint32_t>(
          std::uint32_t{pixel[channel]} * UINT16_MAX / pixel[3], UINT16_MAX);
    if (photometric == PHOTOMETRIC_MINISWHITE) pixel[0] = UINT16_MAX - pixel[0];
    if (pieces.colors == 1) pixel[1] = pixel[2] = pixel[0];
  }
  picture.deep = std::move(deep);
  settle_depth(picture);
}

/// Floats, and integers that libtiff's RGBA reader cannot take.
bool holds_plain_numbers(TIFF* tiff) {
  return is_grey(tiff) && tag_of<std::uint16_t>(tiff, TIFFTAG_BITSPERSAMPLE) >= 32 &&
         tag_of<std::uint16_t>(tiff, TIFFTAG_SAMPLESPERPIXEL) == 1;
}

/// The largest value, but for the few huge ones that stand for missing data.
float white_of(std::vector<float> values) {
  constexpr double kOutlierShare = 0.001;
  constexpr float kMostPeak = 1e5;  ///< Times the largest but for those.
  std::erase(values, 0);
  if (values.empty()) return 1;
  const auto bulk =
      values.begin() +
      static_cast<std::ptrdiff_t>((1 - kOutlierShare) * static_cast<double>(values.size() - 1));
  std::ranges::nth_element(values, bulk);
  const float limit = kMostPeak * *bulk;
  std::erase_if(values, [&](float value) { return value > limit; });
  return std::ranges::max(values);
}

/// They have no range of their own, so the largest becomes white. NaN and infinity count as 0.
template <class Sample>
bool read_plain_numbers(TIFF* tiff, Picture& picture) {
  const TiffPieces pieces(tiff, picture);
  std::vector<float> values(picture.pixels.size());
  if (!pieces.read_all<Sample>(tiff, [&](std::size_t at, std::size_t /*channel*/, Sample sample) {
        const double value = sample > 0 ? static_cast<double>(sample) : 0;
        values[at] = value < std::numeric_limits<float>::max() ? static_cast<float>(value) : 0;
      }))
    return false;
  const float white = white_of(values);
  for (const float value : values) {
    const auto deep =
        static_cast<std::uint16_t>(value > white ? 0 : std::lround(value / white * UINT16_MAX));
    picture.deep.push_back({deep, deep, deep, UINT16_MAX});
  }
  settle_depth(picture);
  return true;
}

template <class Narrow, class Wide>
bool read_either(TIFF* tiff, Picture& picture) {
  return read_plain_numbers<Narrow>(tiff, picture) || read_plain_numbers<Wide>(tiff, picture);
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
  // Our downloads have no decoder for it; see tools/without-jbig.
  require(tag_of<std::uint16_t>(tiff.get(), TIFFTAG_COMPRESSION) != COMPRESSION_JBIG,
          "this kind of TIFF is not supported: it is compressed with JBIG");
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  std::uint16_t orientation = ORIENTATION_TOPLEFT;
  TIFFGetField(tiff.get(), TIFFTAG_IMAGEWIDTH, &width);
  TIFFGetField(tiff.get(), TIFFTAG_IMAGELENGTH, &height);
  TIFFGetField(tiff.get(), TIFFTAG_ORIENTATION, &orientation);
  Picture picture = blank_picture(width, height);
  if (holds_plain_numbers(tiff.get())) {
    const auto format = tag_of<std::uint16_t>(tiff.get(), TIFFTAG_SAMPLEFORMAT);
    const auto read = format == SAMPLEFORMAT_IEEEFP ? read_either<float, double>
                      : format == SAMPLEFORMAT_INT  ? read_either<std::int32_t, std::int64_t>
                                                    : read_either<std::uint32_t, std::uint64_t>;
    if (!read(tiff.get(), picture)) refuse();
    return upright(std::move(picture), orientation);
  }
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
  std::uint32_t profile_bytes = 0;
  const std::uint8_t* profile = nullptr;
  if (TIFFGetField(tiff.get(), TIFFTAG_ICCPROFILE, &profile_bytes, &profile) != 0)
    convert_to_srgb(picture, {profile, profile_bytes});
  return upright(std::move(picture), orientation);
}

}  // namespace ifsfit
