// A PNG's last frame, and its EXIF orientation. libpng reads no animation, so each frame is made
// a PNG of its own for it.
#include <zlib.h>

#include <algorithm>

#include "ifsfit/text.hpp"
#include "imageio/decoders.hpp"
#include "model/formats/png_text.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kFrameControlBytes = 26;
constexpr std::int64_t kMostAnimatedPixels = 2'000'000'000;
enum Disposal { kKeepFrame, kClearFrame, kRestoreFrame };

constexpr std::size_t kChunkFrame = 12;  ///< Its length, its type and its checksum.

struct PngChunk {
  std::string_view type, data;
};

std::string big_endian(std::uint32_t number) {
  std::string bytes;
  for (int shift = 24; shift >= 0; shift -= 8) bytes += static_cast<char>(number >> shift);
  return bytes;
}

/// Up to the first that is cut short.
std::vector<PngChunk> chunks_of(std::string_view png) {
  std::vector<PngChunk> chunks;
  for (png.remove_prefix(kPngSignature.size()); png.size() >= kChunkFrame;) {
    std::size_t length = 0;
    for (const char byte : png.substr(0, 4)) length = length << 8 | static_cast<std::uint8_t>(byte);
    if (length > png.size() - kChunkFrame) break;
    chunks.push_back({png.substr(4, 4), png.substr(8, length)});
    png.remove_prefix(kChunkFrame + length);
  }
  return chunks;
}

std::string chunk_bytes(PngChunk chunk) {
  const std::string body = std::string(chunk.type).append(chunk.data);
  return big_endian(chunk.data.size()) + body +
         big_endian(crc32_z(0, reinterpret_cast<const Bytef*>(body.data()), body.size()));
}

struct Frame {
  std::string_view control;
  std::string data;

  std::int64_t number(std::size_t offset, int size = 4) const {
    return number_at(bytes_of(control), offset, size, ByteOrder::kBig);
  }
};

std::vector<Frame> frames_in(std::span<const PngChunk> chunks) {
  std::vector<Frame> frames;
  for (const auto& [type, data] : chunks) {
    if (type == "fcTL" && data.size() >= kFrameControlBytes) frames.push_back({data, {}});
    if (!frames.empty() && (type == "IDAT" || (type == "fdAT" && data.size() >= 4)))
      frames.back().data += data.substr(type == "IDAT" ? 0 : 4);
  }
  return frames;
}

Picture picture_of_frame(std::span<const PngChunk> chunks, const Frame& frame) {
  std::string png(kPngSignature);
  png += chunk_bytes(
      {"IHDR", std::string(frame.control.substr(4, 8)).append(chunks.front().data.substr(8))});
  for (const PngChunk& chunk : chunks) {
    if (chunk.type == "IDAT") break;
    if (chunk.type == "PLTE" || chunk.type == "tRNS") png += chunk_bytes(chunk);
  }
  return decode_still_png(
      bytes_of(png + chunk_bytes({"IDAT", frame.data}) + chunk_bytes({"IEND", ""})));
}

Pixel laid_over(Pixel top, Pixel below) {
  const std::uint32_t through = below.a * (255 - top.a) / 255;
  const auto mixed = [&](std::uint8_t Pixel::*channel) {
    return (top.*channel * top.a + below.*channel * through + 127) / 255;
  };
  if (top.a == 0 || top.a == 255) return top.a == 0 ? below : top;
  return without_alpha_factor(mixed(&Pixel::r), mixed(&Pixel::g), mixed(&Pixel::b),
                              top.a + through);
}

Picture last_frame(std::span<const PngChunk> chunks, const std::vector<Frame>& frames, int width,
                   int height) {
  Picture canvas = blank_picture(width, height, {0, 0, 0, 0});
  std::int64_t pixels = 0;
  for (const Frame& frame : frames) {
    const std::int64_t left = frame.number(12);
    const std::int64_t top = frame.number(16);
    require(left + frame.number(4) <= width && top + frame.number(8) <= height,
            "the PNG is damaged: a frame lies beyond the picture");
    pixels += frame.number(4) * frame.number(8);
    require(pixels <= kMostAnimatedPixels, "the animation has over 2,000 megapixels in all");
    const bool is_last = &frame == &frames.back();
    const auto disposal = is_last ? std::int64_t{kKeepFrame} : frame.number(24, 1);
    if (disposal == kRestoreFrame) continue;
    Picture own = picture_of_frame(chunks, frame);
    const bool replaces = frame.number(25, 1) == 0;
    if (is_last && replaces && own.width == width && own.height == height) return own;
    for (int y = 0; y < own.height; ++y) {
      for (int x = 0; x < own.width; ++x) {
        Pixel& shown = canvas.at(static_cast<int>(left + x), static_cast<int>(top + y));
        shown = replaces ? own.at(x, y) : laid_over(own.at(x, y), shown);
        if (disposal == kClearFrame) shown = {0, 0, 0, 0};
      }
    }
  }
  return canvas;
}

}  // namespace

Picture decode_png(Bytes file) {
  Picture picture = decode_still_png(file);
  const std::vector<PngChunk> chunks =
      chunks_of({reinterpret_cast<const char*>(file.data()), file.size()});
  if (std::ranges::count(chunks, "acTL", &PngChunk::type) > 0) {
    if (chunks.front().type != "IHDR" || std::ranges::count(chunks, "IEND", &PngChunk::type) == 0)
      refuse_truncated();
    if (const std::vector<Frame> frames = frames_in(chunks); !frames.empty())
      picture = last_frame(chunks, frames, picture.width, picture.height);
  }
  const auto exif = std::ranges::find(chunks, "eXIf", &PngChunk::type);
  return upright(std::move(picture),
                 exif != chunks.end() ? exif_orientation(bytes_of(exif->data)) : 1);
}

}  // namespace ifsfit
