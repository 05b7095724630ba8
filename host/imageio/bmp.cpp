// Windows and OS/2 bitmaps: 1 to 32 bits, bit fields and run lengths. No small library reads them
// all and also reports truncation.
#include <algorithm>
#include <array>
#include <bit>

#include "imageio/decoders.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kFileHeaderBytes = 14;
constexpr std::uint32_t kCoreHeaderBytes = 12;
constexpr std::uint32_t kHeaderWithCompressionBytes = 20;
constexpr std::size_t kFirstMask = 54;
constexpr std::uint32_t kHeaderWithAlphaBytes = 56;

enum Compression : std::uint32_t { kPlain = 0, kRuns8 = 1, kRuns4 = 2, kBitFields = 3 };

class BmpReader {
 public:
  explicit BmpReader(Bytes file) : file_(file), first_row_(number_at(file, 10, 4)) {
    const std::uint32_t header_bytes = number_at(file, kFileHeaderBytes, 4);
    const bool core = header_bytes == kCoreHeaderBytes;
    const int side_bytes = core ? 2 : 4;
    width_ = static_cast<std::int32_t>(number_at(file, 18, side_bytes));
    height_ = static_cast<std::int32_t>(number_at(file, 18 + side_bytes, side_bytes));
    check_picture_size(width_, std::abs(height_));
    bits_ = static_cast<int>(number_at(file, core ? 24 : 28, 2));
    // OS/2 lets a header end early, and the missing fields are then 0.
    compression_ = header_bytes < kHeaderWithCompressionBytes ? kPlain : number_at(file, 30, 4);
    const bool runs_fit =
        (compression_ != kRuns8 || bits_ == 8) && (compression_ != kRuns4 || bits_ == 4);
    if (compression_ > kBitFields || !runs_fit ||
        !(bits_ == 24 || (bits_ <= 32 && std::has_single_bit<unsigned>(bits_)))) {
      throw InputError("this kind of BMP is not supported");
    }
    if (bits_ == 16) masks_ = {0x7C00, 0x3E0, 0x1F, 0};
    for (std::size_t index = 0;
         compression_ == kBitFields && index < (header_bytes >= kHeaderWithAlphaBytes ? 4U : 3U);
         ++index) {
      masks_[index] = number_at(file, kFirstMask + 4 * index, 4);
    }
    const std::size_t entry_bytes = core ? 3 : 4;
    for (std::size_t index = 0, at = kFileHeaderBytes + header_bytes;
         bits_ <= 8 && index < palette_.size() && at + entry_bytes <= first_row_;
         ++index, at += entry_bytes) {
      palette_[index] = unmasked(number_at(file, at, 3));
    }
  }

  Picture read() const {
    constexpr int kFlipped = 4;
    Picture stored = compression_ == kRuns8 || compression_ == kRuns4 ? read_runs() : read_rows();
    // Many programs declare alpha and leave it zero.
    if (std::ranges::all_of(stored.pixels, [](Pixel pixel) { return pixel.a == 0; })) {
      for (Pixel& pixel : stored.pixels) pixel.a = 255;
    }
    return upright(std::move(stored), height_ > 0 ? kFlipped : 1);
  }

 private:
  Pixel unmasked(std::uint32_t value) const {
    const auto channel = [&](std::uint32_t mask) {
      return static_cast<std::uint8_t>(
          mask == 0 ? 255 : (std::uint64_t{value & mask} * 255 + mask / 2) / mask);
    };
    return {channel(masks_[0]), channel(masks_[1]), channel(masks_[2]), channel(masks_[3])};
  }

  Pixel pixel_in(std::size_t row_start, std::size_t index) const {
    const std::size_t bit = index * bits_;
    if (bits_ > 8) return unmasked(number_at(file_, row_start + bit / 8, bits_ / 8));
    return palette_[number_at(file_, row_start + bit / 8, 1) >> (8 - bits_ - bit % 8) &
                    ((1U << bits_) - 1)];
  }

  Picture read_rows() const {
    const std::size_t stride = (width_ * bits_ + 31) / 32 * 4;
    if (first_row_ + stride * (std::abs(height_) - 1) >= file_.size()) refuse_truncated();
    Picture picture = blank_picture(width_, std::abs(height_));
    for (int y = 0; y < picture.height; ++y) {
      for (int x = 0; x < picture.width; ++x)
        picture.at(x, y) = pixel_in(first_row_ + y * stride, x);
    }
    return picture;
  }

  Picture read_runs() const {
    enum Escape : std::uint32_t { kEndOfRow = 0, kEndOfPicture = 1, kJump = 2 };
    Picture picture = blank_picture(width_, std::abs(height_), palette_[0]);
    int x = 0;
    int y = 0;
    const auto put = [&](Pixel pixel) {
      if (x < picture.width) picture.at(x++, y) = pixel;
    };
    for (std::size_t at = first_row_; y < picture.height; at += 2) {
      const std::uint32_t count = number_at(file_, at, 1);
      const std::uint32_t value = number_at(file_, at + 1, 1);
      if (count > 0) {
        for (std::uint32_t index = 0; index < count; ++index)
          put(pixel_in(at + 1, index % (8 / bits_)));
      } else if (value == kEndOfRow || value == kEndOfPicture) {
        x = 0;
        y = value == kEndOfRow ? y + 1 : picture.height;
      } else if (value == kJump) {
        at += 2;
        x = std::min(picture.width, x + static_cast<int>(number_at(file_, at, 1)));
        y += static_cast<int>(number_at(file_, at + 1, 1));
      } else {
        for (std::uint32_t index = 0; index < value; ++index) put(pixel_in(at + 2, index));
        at += std::size_t{(value * bits_ + 15) / 16} * 2;
      }
    }
    return picture;
  }

  Bytes file_;
  std::size_t first_row_;
  std::int64_t width_ = 0, height_ = 0;  ///< A positive height means that rows run upwards.
  int bits_ = 0;
  std::uint32_t compression_ = kPlain;
  std::array<std::uint32_t, 4> masks_{0xFF0000, 0xFF00, 0xFF, 0};
  std::array<Pixel, 256> palette_{};
};

}  // namespace

Picture decode_bmp(Bytes file) { return BmpReader(file).read(); }

}  // namespace ifsfit
