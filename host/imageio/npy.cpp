#include "imageio/npy.hpp"

#include <bit>

#include "ifsfit/text.hpp"
#include "model/formats/formats.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kVersionAt = 6;
constexpr std::size_t kHeaderLengthAt = 8;

/// The header is a Python dictionary. This gives a key's value, from `open` up to `close`.
std::string_view header_value(std::string_view header, std::string_view key, char open,
                              char close) {
  const std::size_t start = header.find(open, header.find(':', header.find(key)));
  require(start != std::string_view::npos,
          "the .npy header is damaged: it has no " + std::string(key));
  return header.substr(start + 1, header.find(close, start + 1) - start - 1);
}

double element_value(std::uint64_t bits, char kind, int size) {
  if (kind == 'f')
    return size == 4 ? std::bit_cast<float>(static_cast<std::uint32_t>(bits))
                     : std::bit_cast<double>(bits);
  const int unused = 64 - 8 * size;
  return kind == 'i' ? static_cast<double>(static_cast<std::int64_t>(bits << unused) >> unused)
                     : static_cast<double>(bits);
}

}  // namespace

NpyMatrix::NpyMatrix(Bytes file) {
  const int length_bytes = number_at(file, kVersionAt, 1) == 1 ? 2 : 4;
  const std::size_t header_at = kHeaderLengthAt + length_bytes;
  const std::size_t data_at = header_at + number_at(file, kHeaderLengthAt, length_bytes);
  if (data_at > file.size()) refuse_truncated();
  const std::string_view header(reinterpret_cast<const char*>(file.data()) + header_at,
                                data_at - header_at);

  const std::string_view type = header_value(header, "descr", '\'', '\'');
  const int size = type.size() == 3 ? type[2] - '0' : 0;
  const bool is_whole =
      size > 0 && size <= 8 && std::string_view("biu").find(type[1]) != std::string_view::npos;
  require(is_whole || ((size == 4 || size == 8) && type[1] == 'f'),
          "the array's type is " + excerpt(to_utf8(type)) +
              "; save it as float32, float64 or integers");
  const auto sides = split(header_value(header, "shape", '(', ')'), ", L");
  require(sides.size() == 2, "the array has " + std::to_string(sides.size()) +
                                 " dimensions, but points and densities have 2");
  const double rows = parse_number(sides[0]).value_or(0);
  const double columns = parse_number(sides[1]).value_or(0);
  require(rows >= 1 && columns >= 1 && rows * columns <= kMaxPixels,
          "the array is empty, or has over 100 million values");

  rows_ = static_cast<std::size_t>(rows);
  columns_ = static_cast<std::size_t>(columns);
  if (data_at + rows_ * columns_ * size > file.size()) refuse_truncated();
  data_ = file.subspan(data_at);
  size_ = size;
  kind_ = type[1];
  is_big_endian_ = type[0] == '>';
  is_by_columns_ = trimmed(header_value(header, "fortran_order", ':', ',')).starts_with("True");
}

double NpyMatrix::at(std::size_t row, std::size_t column) const {
  const std::size_t stored = is_by_columns_ ? column * rows_ + row : row * columns_ + column;
  std::uint64_t bits = 0;
  for (int byte = 0; byte < size_; ++byte)
    bits = bits << 8 | data_[stored * size_ + (is_big_endian_ ? byte : size_ - 1 - byte)];
  return element_value(bits, kind_, size_);
}

}  // namespace ifsfit
