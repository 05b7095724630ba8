// Netpbm's formats: P1 to P3 in text, P4 to P6 in binary, and P7 with up to four channels.
#include <algorithm>
#include <array>
#include <cctype>

#include "ifsfit/text.hpp"
#include "imageio/decoders.hpp"

namespace ifsfit {
namespace {

class PnmReader {
 public:
  explicit PnmReader(Bytes file) : file_(file), kind_(file[1] - '0') {
    if (kind_ == 7) {
      read_named_header();
    } else {
      width_ = number();
      height_ = number();
      channels_ = kind_ % 3 == 0 ? 3 : 1;
      largest_ = is_bitmap() ? 1 : number();
    }
    check_picture_size(width_, height_);
    if (largest_ < 1 || largest_ > UINT16_MAX || channels_ < 1 || channels_ > 4) {
      throw InputError("the PNM is damaged: its depth or largest value is out of range");
    }
    // One blank ends a binary header. A comment may come first, and its line's end is that blank.
    if (kind_ > 3 && at_ < file.size() && file[at_] == '#') {
      while (at_ < file.size() && file[at_] != '\n' && file[at_] != '\r') ++at_;
    }
    at_ += kind_ > 3 ? 1 : 0;
    if (at_ + width_ * height_ / (kind_ == 4 ? 8 : 1) > file.size()) refuse_truncated();
  }

  Picture read() {
    Picture picture = blank_picture(width_, height_);
    if (largest_ > 255) picture.deep.reserve(picture.pixels.size());
    for (int y = 0; y < picture.height; ++y) {
      for (int x = 0; x < picture.width; ++x) {
        std::array<std::uint8_t, 4> v{255, 255, 255, 255};
        DeepPixel d{UINT16_MAX, UINT16_MAX, UINT16_MAX, UINT16_MAX};
        for (int channel = 0; channel < channels_; ++channel) {
          const std::int64_t value = is_bitmap() ? 1 - bit(x) : std::min(sample(), largest_);
          v[channel] = static_cast<std::uint8_t>((value * 255 + largest_ / 2) / largest_);
          d[channel] = static_cast<std::uint16_t>((value * UINT16_MAX + largest_ / 2) / largest_);
        }
        if (largest_ > 255)
          picture.deep.push_back(channels_ < 3 ? DeepPixel{d[0], d[0], d[0], d[1]} : d);
        picture.at(x, y) =
            channels_ < 3 ? Pixel{v[0], v[0], v[0], v[1]} : Pixel{v[0], v[1], v[2], v[3]};
      }
    }
    settle_depth(picture);
    return picture;
  }

 private:
  bool is_bitmap() const { return kind_ == 1 || kind_ == 4; }

  std::string_view word(std::size_t longest = 64) {
    for (bool comment = false;; ++at_) {
      const auto letter = static_cast<int>(number_at(file_, at_, 1));
      comment = letter == '#' || (comment && letter != '\n' && letter != '\r');
      if (!comment && std::isspace(letter) == 0) break;
    }
    const std::size_t first = at_;
    while (at_ < std::min(file_.size(), first + longest) && std::isspace(file_[at_]) == 0 &&
           file_[at_] != '#')
      ++at_;
    return {reinterpret_cast<const char*>(&file_[first]), at_ - first};
  }

  std::int64_t number(std::size_t longest = 64) {
    const std::string_view text = word(longest);
    const double value = parse_number(text).value_or(-1);
    if (!(value >= 0 && value <= INT32_MAX))
      throw InputError("the PNM is damaged: " + excerpt(to_utf8(text)) + " is not a number");
    return static_cast<std::int64_t>(value);
  }

  void read_named_header() {
    for (std::string_view name = word(); name != "ENDHDR"; name = word()) {
      if (name == "WIDTH") width_ = number();
      if (name == "HEIGHT") height_ = number();
      if (name == "DEPTH") channels_ = number();
      if (name == "MAXVAL") largest_ = number();
    }
  }

  std::int64_t bit(int x) {
    if (kind_ == 1) return std::min<std::int64_t>(number(1), 1);
    const std::uint32_t byte = number_at(file_, at_, 1);
    if (x % 8 == 7 || x == width_ - 1) ++at_;
    return byte >> (7 - x % 8) & 1;
  }

  std::int64_t sample() {
    if (kind_ <= 3) return number();
    const int size = largest_ > 255 ? 2 : 1;
    at_ += size;
    return number_at(file_, at_ - size, size, ByteOrder::kBig);
  }

  Bytes file_;
  int kind_;
  std::size_t at_ = 2;
  std::int64_t width_ = 0, height_ = 0, channels_ = 0, largest_ = 0;
};

}  // namespace

Picture decode_pnm(Bytes file) { return PnmReader(file).read(); }

}  // namespace ifsfit
