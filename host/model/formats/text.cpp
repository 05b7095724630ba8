#include "ifsfit/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cstdint>
#include <limits>
#include <utility>

namespace ifsfit {
namespace {

constexpr std::size_t kExcerptBytes = 40;

void append_utf8(std::string& text, std::uint32_t code_point) {
  static constexpr std::array<std::uint32_t, 4> kLead{0x00, 0xC0, 0xE0, 0xF0};
  int tail = 0;
  for (const std::uint32_t first : {0x80U, 0x800U, 0x10000U}) tail += code_point >= first ? 1 : 0;
  text += static_cast<char>(kLead[tail] | code_point >> (6 * tail));
  while (tail-- > 0) text += static_cast<char>(0x80 | (code_point >> (6 * tail) & 0x3F));
}

bool is_utf8(std::string_view bytes) {
  int expected = 0;
  for (const unsigned char byte : bytes) {
    const bool continues = (byte & 0xC0) == 0x80;
    if (continues != (expected > 0) || byte == 0xC0 || byte == 0xC1 || byte > 0xF4) return false;
    if (continues) {
      --expected;
    } else {
      for (const int lead : {0xC0, 0xE0, 0xF0}) expected += byte >= lead ? 1 : 0;
    }
  }
  return expected == 0;
}

std::string from_utf16(std::string_view bytes, bool big_endian) {
  const auto unit = [&](std::size_t at) -> std::uint32_t {
    return static_cast<unsigned char>(bytes[at + (big_endian ? 0 : 1)]) << 8 |
           static_cast<unsigned char>(bytes[at + (big_endian ? 1 : 0)]);
  };
  std::string text;
  for (std::size_t at = 0; at + 1 < bytes.size(); at += 2) {
    std::uint32_t code_point = unit(at);
    if (code_point >> 10 == 0x36 && at + 3 < bytes.size()) {  // A surrogate pair.
      at += 2;
      code_point = 0x10000 + ((code_point & 0x3FF) << 10) + (unit(at) & 0x3FF);
    }
    append_utf8(text, code_point);
  }
  return text;
}

/// Our formats start with ASCII, so a zero in the first pair of bytes also marks UTF-16.
std::string unicode_from(std::string_view bytes) {
  if (bytes.size() < 2) return to_utf8(bytes);
  if (bytes.starts_with("\xFF\xFE") || bytes[1] == 0) return from_utf16(bytes, false);
  if (bytes.starts_with("\xFE\xFF") || bytes[0] == 0) return from_utf16(bytes, true);
  return to_utf8(bytes.starts_with("\xEF\xBB\xBF") ? bytes.substr(3) : bytes);
}

}  // namespace

std::string to_utf8(std::string_view bytes) {
  if (is_utf8(bytes)) return std::string(bytes);
  std::string text;
  for (const unsigned char byte : bytes) append_utf8(text, byte);
  return text;
}

std::string decode_text(std::string_view bytes) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kSpellings{
      {{"\r\n", "\n"}, {"\r", "\n"}, {"\uFEFF", ""}, {"\u00A0", " "}, {"\u2212", "-"}}};
  const std::string unicode = unicode_from(bytes);
  std::string_view rest = std::string_view(unicode).substr(0, unicode.find('\x1A'));
  std::string text;
  while (!rest.empty()) {
    const auto ordinary = static_cast<std::size_t>(
        std::ranges::find_if(rest, [](unsigned char byte) { return byte == '\r' || byte > 0x7F; }) -
        rest.begin());
    text += rest.substr(0, ordinary);
    rest.remove_prefix(ordinary);
    if (rest.empty()) break;
    const auto* spelling = std::ranges::find_if(
        kSpellings, [&](const auto& known) { return rest.starts_with(known.first); });
    const bool plain = spelling == kSpellings.end();
    text += plain ? rest.substr(0, 1) : spelling->second;
    rest.remove_prefix(plain ? 1 : spelling->first.size());
  }
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

std::string_view trimmed(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t\n");
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(" \t\n") - first + 1);
}

std::vector<std::string_view> split(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> pieces;
  for (std::size_t first = text.find_first_not_of(separators); first != std::string_view::npos;) {
    const std::size_t end = text.find_first_of(separators, first);
    pieces.push_back(text.substr(first, end - first));
    first = text.find_first_not_of(separators, end);
  }
  return pieces;
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+')) text.remove_prefix(1);
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (text.empty() || end != text.data() + text.size()) return std::nullopt;
  return error == std::errc() ? value : std::numeric_limits<double>::infinity();
}

std::size_t line_at(std::string_view text, std::size_t offset) {
  return 1 + std::ranges::count(text.substr(0, offset), '\n');
}

std::string excerpt(std::string_view text) {
  std::size_t end = std::min(text.size(), kExcerptBytes);
  while (end > 0 && end < text.size() && (text[end] & 0xC0) == 0x80) --end;
  return fmt::format("'{}{}'", printable(text.substr(0, end)), end < text.size() ? "..." : "");
}

std::string printable(std::string_view text) {
  std::string shown(text);
  std::ranges::replace_if(
      shown, [](unsigned char byte) { return byte < ' ' || byte == 0x7F; }, '?');
  return shown;
}

}  // namespace ifsfit
