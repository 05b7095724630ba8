// Adaptive binary range coding. The writer and the reader have the same calls, so one function
// describes a format for both: it passes each value by reference, to be written or filled in.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "ifsfit/error.hpp"

namespace ifsfit {

[[noreturn]] inline void refuse_damaged(const std::string& cause) {
  throw InputError("the file is damaged: " + cause);
}

/// The chance that a bit is 0. It learns fast at first and then settles.
class BitModel {
 public:
  std::uint32_t split(std::uint32_t range) const { return (range >> kBits) * zero_; }

  void learn(bool bit) {
    seen_ = std::min(seen_ + 1, kMemory);
    zero_ = std::clamp(zero_ + ((bit ? 0 : kOne) - zero_) / (seen_ + 2), kLeast, kOne - kLeast);
  }

 private:
  static constexpr int kBits = 15;
  static constexpr int kOne = 1 << kBits;
  static constexpr int kLeast = 64;
  static constexpr int kMemory = 200;
  int zero_ = kOne / 2;
  int seen_ = 0;
};

inline constexpr std::uint32_t kLeastCoderRange = 1U << 24;

class RangeWriter {
 public:
  void bit(BitModel& model, const bool& value) {
    const std::uint32_t split = model.split(range_);
    const std::uint32_t before = low_;
    low_ += value ? split : 0;
    range_ = value ? range_ - split : split;
    for (auto byte = bytes_.rbegin(); low_ < before && ++*byte == 0;) ++byte;  // The carry.
    for (; range_ < kLeastCoderRange; range_ <<= 8) shift();
    model.learn(value);
  }

  std::string finish() && {
    for (int byte = 0; byte < 4; ++byte) shift();
    return std::move(bytes_);
  }

 private:
  void shift() {
    bytes_ += static_cast<char>(low_ >> 24);
    low_ <<= 8;
  }

  std::uint32_t low_ = 0, range_ = UINT32_MAX;
  std::string bytes_;
};

class RangeReader {
 public:
  explicit RangeReader(std::string_view bytes) : rest_(bytes) {
    for (int byte = 0; byte < 4; ++byte) shift();
  }

  void bit(BitModel& model, bool& value) {
    const std::uint32_t split = model.split(range_);
    value = code_ >= split;
    code_ -= value ? split : 0;
    range_ = value ? range_ - split : split;
    for (; range_ < kLeastCoderRange; range_ <<= 8) shift();
    model.learn(value);
  }

  void finish() const {
    if (!rest_.empty()) refuse_damaged("there is more data than its header describes");
  }

 private:
  void shift() {
    if (rest_.empty()) refuse_damaged("there is less data than its header describes");
    code_ = code_ << 8 | static_cast<unsigned char>(rest_.front());
    rest_.remove_prefix(1);
  }

  std::uint32_t code_ = 0, range_ = UINT32_MAX;
  std::string_view rest_;
};

/// A number of a known width, the highest bit first. The first kLearnt bits each have a model for
/// every value of those before them; the rest are taken to be random.
class SymbolModel {
 public:
  template <class Coder>
  void code(Coder& coder, int& value, int width) {
    unsigned node = 1;
    for (int place = width - 1; place >= 0; --place) {
      BitModel random;
      bool bit = (value >> place & 1) != 0;
      coder.bit(node < nodes_.size() ? nodes_[node] : random, bit);
      node = node << 1 | (bit ? 1 : 0);
    }
    value = static_cast<int>(node - (1U << width));
  }

 private:
  static constexpr int kLearnt = 6;
  std::array<BitModel, 1 << kLearnt> nodes_;
};

/// The bits needed for the values 0 to `count` - 1.
inline int width_for(int count) {
  return static_cast<int>(std::bit_width(static_cast<unsigned>(std::max(count, 1) - 1)));
}

/// A number that is usually small: the length of value + 1 in unary, then its other bits.
class NumberModel {
 public:
  template <class Coder>
  void code(Coder& coder, int& value) {
    int length = 0;
    for (bool longer = true; longer; length += longer ? 1 : 0) {
      if (length == kLongest) refuse_damaged("a number is too large");
      longer = (value + 1) >> (length + 1) != 0;
      coder.bit(longer_[length], longer);
    }
    int rest = value + 1 - (1 << length);
    rests_[std::min(length, kLearntLengths - 1)].code(coder, rest, length);
    value = (1 << length) + rest - 1;
  }

  template <class Coder>
  void code_signed(Coder& coder, int& value) {
    int magnitude = std::abs(value);
    bool negative = value < 0;
    code(coder, magnitude);
    if (magnitude != 0) coder.bit(negative_, negative);
    value = negative ? -magnitude : magnitude;
  }

 private:
  static constexpr int kLongest = 28;
  static constexpr int kLearntLengths = 6;
  std::array<BitModel, kLongest> longer_;
  std::array<SymbolModel, kLearntLengths> rests_;
  BitModel negative_;
};

}  // namespace ifsfit
