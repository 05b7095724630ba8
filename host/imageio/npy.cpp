#include "imageio/npy.hpp"

#include <algorithm>
#include <bit>
#include <regex>
#include <tuple>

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

  const auto sides = split(header_value(header, "shape", '(', ')'), ", L");
  const bool has_records = trimmed(header_value(header, "descr", ':', '\'')).starts_with('[');
  require(sides.size() == (has_records ? 1U : 2U),
          "the array has " + std::to_string(sides.size()) +
              (has_records ? " dimensions, but a list of points has 1"
                           : " dimensions, but points and densities have 2"));
  const double rows = parse_number(sides[0]).value_or(0);
  const double columns = has_records ? 2 : parse_number(sides[1]).value_or(0);
  require(rows >= 1 && columns >= 1 && rows * columns <= kMaxPixels,
          "the array is empty, or has over 100 million values");
  rows_ = static_cast<std::size_t>(rows);
  columns_ = static_cast<std::size_t>(columns);
  if (has_records) {
    read_fields(header_value(header, "descr", '[', ']'));
  } else {
    fields_ = {field_of(header_value(header, "descr", '\'', '\''), 0)};
    const std::size_t size = fields_.front().size;
    const bool is_by_columns =
        trimmed(header_value(header, "fortran_order", ':', ',')).starts_with("True");
    row_bytes_ = is_by_columns ? size : size * columns_;
    column_bytes_ = is_by_columns ? size * rows_ : size;
  }
  if (data_at + rows_ * (has_records ? row_bytes_ : columns_ * fields_.front().size) > file.size())
    refuse_truncated();
  data_ = file.subspan(data_at);
}

NpyMatrix::Field NpyMatrix::field_of(std::string_view type, std::size_t offset) {
  const int size = type.size() == 3 ? type[2] - '0' : 0;
  const bool is_whole =
      size > 0 && size <= 8 && std::string_view("biu").find(type[1]) != std::string_view::npos;
  require(is_whole || ((size == 4 || size == 8) && type[1] == 'f'),
          "the array's type is " + excerpt(to_utf8(type)) +
              "; save it as float32, float64 or integers");
  return {offset, size, type[1], type[0] == '>'};
}

// The list reads ('x', '<f8'), ('y', '<f8'), or with arrays ('place', '<f8', (2,)).
void NpyMatrix::read_fields(std::string_view list) {
  constexpr double kLongestField = 1e6;
  static const std::regex kField(
      R"(\s*\('([^']{0,200})', '(..)(\d{1,6})'(?:, \((\d{1,6}),?\))?\),?)");
  std::vector<std::tuple<std::string, std::string, std::size_t>> all;
  for (std::cmatch field; !trimmed(list).empty(); list.remove_prefix(field.length())) {
    list = trimmed(list);
    require(std::regex_search(list.data(), list.data() + list.size(), field, kField,
                              std::regex_constants::match_continuous),
            "the array has a field that is no plain number, text or list of those");
    const std::size_t size = std::stoul(field[3]) * (field.str(2).back() == 'U' ? 4 : 1);
    const std::size_t count = field[4].matched ? std::stoul(field[4]) : 1;
    require(static_cast<double>(size * count) <= kLongestField, "the array's records are too long");
    const std::string name = lower_case(field.str(1));
    require(count == 1 || (name != "x" && name != "y"), "the array's x or y is itself an array");
    // Three stand for any more, which are no x and y either.
    for (std::size_t at = 0; at < std::min<std::size_t>(count, 3); ++at)
      all.emplace_back(name, field.str(2) + field.str(3), row_bytes_ + at * size);
    row_bytes_ += size * count;
    has_z_ |= name == "z";
  }
  for (const char* name : {"x", "y"}) {
    auto field = std::ranges::find(all, name, [](const auto& each) { return std::get<0>(each); });
    require(field != all.end() || all.size() == 2,
            "the array's fields must be two, or include x and y");
    if (field == all.end()) field = all.begin() + std::ssize(fields_);
    fields_.push_back(field_of(std::get<1>(*field), std::get<2>(*field)));
  }
}

double NpyMatrix::at(std::size_t row, std::size_t column) const {
  const auto [offset, size, kind, is_big_endian] = fields_[std::min(column, fields_.size() - 1)];
  const std::size_t first = row * row_bytes_ + column * column_bytes_ + offset;
  std::uint64_t bits = 0;
  for (int byte = 0; byte < size; ++byte)
    bits = bits << 8 | data_[first + (is_big_endian ? byte : size - 1 - byte)];
  return element_value(bits, kind, size);
}

}  // namespace ifsfit
