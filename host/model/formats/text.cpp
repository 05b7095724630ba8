#include "ifsfit/text.hpp"

#include <fmt/format.h>
#include <utf8cpp/utf8.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <limits>
#include <utility>

namespace ifsfit {
namespace {

constexpr std::size_t kExcerptBytes = 40;

/// The bytes begin with a byte-order mark.
std::string from_utf16(std::string_view bytes) {
  const std::size_t high = bytes.front() == '\xFE' ? 0 : 1;
  std::u16string units;
  for (; bytes.size() > 1; bytes.remove_prefix(2))
    units += static_cast<char16_t>(static_cast<unsigned char>(bytes[high]) << 8 |
                                   static_cast<unsigned char>(bytes[1 - high]));
  try {
    return utf8::utf16to8(units);
  } catch (const utf8::exception&) {
    throw InputError("the UTF-16 text is damaged");
  }
}

}  // namespace

bool is_utf16(std::string_view bytes) {
  return bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF");
}

// The blank ends a last character that is cut short, for which the library would throw.
std::string to_utf8(std::string_view bytes) {
  std::string text = utf8::replace_invalid(std::string(bytes) + ' ');
  text.pop_back();
  return text;
}

std::string decode_text(std::string_view bytes) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 5> kSpellings{
      {{"\r\n", "\n"}, {"\r", "\n"}, {"\uFEFF", ""}, {"\u00A0", " "}, {"\u2212", "-"}}};
  const std::string unicode = is_utf16(bytes) ? from_utf16(bytes) : to_utf8(bytes);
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
  // Fortran writes the exponent of a double with a D.
  if (const std::size_t mark = text.find_first_of("dD");
      mark < text.size() && text.find('.') < mark && text.find_last_of("dD") == mark)
    return parse_number(std::string(text).replace(mark, 1, "e"));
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
