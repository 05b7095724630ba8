#include "imageio/decoders.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <memory>

#include "ifsfit/files.hpp"
#include "ifsfit/text.hpp"
#include "model/formats/formats.hpp"

namespace ifsfit {
namespace {

using namespace std::string_view_literals;

/// For pipes, which cannot be mapped: an uncompressed picture of the largest size.
constexpr std::size_t kMaxStreamBytes = std::size_t{1} << 30;

struct Unmap {
  std::size_t size;
  void operator()(std::uint8_t* start) const { munmap(start, size); }
};
using Mapping = std::unique_ptr<std::uint8_t, Unmap>;

/// Mapping lets a huge file be refused without being read. Null where it is not possible.
Mapping map_file(const std::filesystem::path& path) {
  std::error_code error;
  const std::size_t size = std::filesystem::file_size(path, error);
  const int file = error ? -1 : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return {};
  void* start = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, file, 0);
  close(file);
  return {start == MAP_FAILED ? nullptr : static_cast<std::uint8_t*>(start), Unmap{size}};
}

}  // namespace

void check_picture_size(std::int64_t width, std::int64_t height) {
  if (width < 1 || height < 1) throw InputError("the picture has no pixels");
  if (width > kMaxPixels / height) {
    throw InputError(fmt::format("the picture is {}x{}, past the limit of {} megapixels", width,
                                 height, kMaxPixels / 1'000'000));
  }
}

Picture blank_picture(std::int64_t width, std::int64_t height, Pixel fill) {
  check_picture_size(width, height);
  return {static_cast<int>(width), static_cast<int>(height),
          std::vector<Pixel>(width * height, fill)};
}

void refuse_truncated() { throw InputError("the file is truncated"); }

std::size_t take_bytes(Bytes& rest, void* out, std::size_t count) {
  count = std::min(count, rest.size());
  std::memcpy(out, rest.data(), count);
  rest = rest.subspan(count);
  return count;
}

std::uint32_t number_at(Bytes file, std::size_t offset, int size, ByteOrder order) {
  if (offset + size > file.size()) refuse_truncated();
  std::uint32_t number = 0;
  for (int index = 0; index < size; ++index) {
    number = number << 8 | file[offset + (order == ByteOrder::kBig ? index : size - 1 - index)];
  }
  return number;
}

void settle_depth(Picture& picture) {
  constexpr int kSteps = 257;
  bool is_deeper = false;
  for (std::size_t at = 0; at < picture.deep.size(); ++at) {
    const auto rounded = [&](int channel) {
      is_deeper |= picture.deep[at][channel] % kSteps != 0;
      return static_cast<std::uint8_t>((picture.deep[at][channel] + kSteps / 2) / kSteps);
    };
    picture.pixels[at] = {rounded(0), rounded(1), rounded(2), rounded(3)};
  }
  if (!is_deeper) picture.deep = {};
}

Pixel without_alpha_factor(std::uint32_t r, std::uint32_t g, std::uint32_t b, std::uint32_t alpha) {
  const auto channel = [&](std::uint32_t value) {
    return static_cast<std::uint8_t>(
        alpha == 0 ? 0 : std::min(255U, (value * 255 + alpha / 2) / alpha));
  };
  return {channel(r), channel(g), channel(b), static_cast<std::uint8_t>(alpha)};
}

int exif_orientation(Bytes exif) {
  constexpr std::uint32_t kOrientationTag = 0x112;
  if (exif.size() >= 6 && exif[0] == 'E') exif = exif.subspan(6);
  if (exif.size() < 8) return 1;
  const ByteOrder order = exif[0] == 'M' ? ByteOrder::kBig : ByteOrder::kLittle;
  const std::size_t directory = number_at(exif, 4, 4, order);
  std::size_t left = directory + 2 <= exif.size() ? number_at(exif, directory, 2, order) : 0;
  for (std::size_t entry = directory + 2; left > 0 && entry + 12 <= exif.size();
       entry += 12, --left) {
    if (number_at(exif, entry, 2, order) == kOrientationTag)
      return static_cast<int>(number_at(exif, entry + 8, 2, order));
  }
  return 1;
}

Picture upright(Picture stored, int orientation) {
  if (orientation < 2 || orientation > 8) return stored;
  const bool transposed = orientation >= 5;
  const bool mirror_x = orientation % 4 >= 2;
  const bool mirror_y = orientation % 4 == 3 || orientation % 4 == 0;
  Picture turned = transposed ? blank_picture(stored.height, stored.width)
                              : blank_picture(stored.width, stored.height);
  turned.deep.resize(stored.deep.size());
  for (int y = 0; y < turned.height; ++y) {
    for (int x = 0; x < turned.width; ++x) {
      const int column = mirror_x ? turned.width - 1 - x : x;
      const int row = mirror_y ? turned.height - 1 - y : y;
      const Pixel& source = transposed ? stored.at(row, column) : stored.at(column, row);
      turned.at(x, y) = source;
      if (!stored.deep.empty())
        turned.deep[static_cast<std::size_t>(y) * turned.width + x] =
            stored.deep[&source - stored.pixels.data()];
    }
  }
  return turned;
}

PictureDecoder decoder_for(Bytes file) {
  const std::string_view text(reinterpret_cast<const char*>(file.data()), file.size());
  if (text.starts_with("\x89PNG")) return decode_png;
  if (text.starts_with("\xFF\xD8\xFF")) return decode_jpeg;
  if (text.starts_with("GIF8")) return decode_gif;
  if (text.starts_with("BM")) return decode_bmp;
  for (const std::string_view magic : {"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv}) {
    if (text.starts_with(magic)) return decode_tiff;
  }
  if (text.starts_with("RIFF") && text.size() >= 12 && text.substr(8, 4) == "WEBP")
    return decode_webp;
  if (const std::string start = decode_text(text.substr(0, kSignatureBytes));
      trimmed(start).starts_with('<') &&
      (start.find("<svg") != std::string::npos || start.find(":svg") != std::string::npos))
    return decode_svg;
  return text.size() >= 2 && text[0] == 'P' && text[1] >= '1' && text[1] <= '7' ? decode_pnm
                                                                                : nullptr;
}

Picture decode_picture(Bytes file) {
  const PictureDecoder decode = decoder_for(file);
  if (decode == nullptr)
    throw InputError("this is not a PNG, JPEG, GIF, BMP, TIFF, WebP, PNM or SVG picture");
  return decode(file);
}

bool is_picture(std::string_view bytes) { return decoder_for(bytes_of(bytes)) != nullptr; }

Picture parse_picture(std::string_view bytes) { return decode_picture(bytes_of(bytes)); }

std::string format_png(const Picture& picture) { return encode_png(picture); }

std::string format_png(const Picture& picture, const Model& model) {
  return encode_png(picture, PngEffort::kQuick, format_json(model));
}

Picture picture_from_16_bits(std::int64_t width, std::int64_t height,
                             std::span<const std::uint16_t> channels) {
  Picture picture = blank_picture(width, height);
  require(channels.size() == 4 * picture.pixels.size(), "there must be four values for each pixel");
  picture.deep.resize(picture.pixels.size());
  std::memcpy(picture.deep.data(), channels.data(), channels.size_bytes());
  settle_depth(picture);
  return picture;
}

Picture load_picture(const std::filesystem::path& path) {
  const Mapping mapping = map_file(path);
  const std::string copy = mapping ? std::string() : read_file(path, kMaxStreamBytes);
  const Bytes file = mapping ? Bytes(mapping.get(), mapping.get_deleter().size) : bytes_of(copy);
  return naming_file(path, [&] { return decode_picture(file); });
}

void save_png(const Picture& picture, const std::filesystem::path& path) {
  write_file(path, encode_png(picture));
}

}  // namespace ifsfit
