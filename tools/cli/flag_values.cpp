#include "flag_values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "ifsfit/files.hpp"
#include "ifsfit/shading.hpp"
#include "ifsfit/text.hpp"

namespace ifsfit::cli {
namespace {

constexpr std::size_t kMaxConfigBytes = std::size_t{1} << 20;
/// Keeps a side within an int; the library has its own limit on a picture's area.
constexpr double kLongestSide = 1e9;

std::string respelt(std::string text, char from, char to) {
  std::ranges::replace(text, from, to);
  return text;
}

/// Within quotes a value is taken as it is; otherwise " #" and " ;" start comments.
std::string_view config_value(std::string_view text) {
  if (text.starts_with('"') || text.starts_with('\''))
    return text.substr(1, text.find(text[0], 1) - 1);
  return trimmed(text.substr(0, std::min({text.find(" #"), text.find("\t#"), text.find(" ;")})));
}

}  // namespace

std::vector<double> parse_numbers(const std::string& text, std::size_t count, double low,
                                  double high, bool whole, const std::string& form) {
  std::vector<double> numbers;
  for (const std::string_view word : split(text, ", "))
    numbers.push_back(parse_number(word).value_or(NAN));
  const auto fits = [&](double value) {
    return value >= low && value <= high && (!whole || value == std::floor(value));
  };
  if (numbers.size() != count || !std::ranges::all_of(numbers, fits))
    throw InputError("must be " + form);
  return numbers;
}

MapRange parse_map_range(const std::string& text) {
  const std::size_t count = text.find('-') == std::string::npos ? 1 : 2;
  const auto numbers =
      parse_numbers(respelt(text, '-', ','), count, 1, 4096, true, "N or MIN-MAX, from 1 to 4096");
  return {static_cast<int>(numbers.front()), static_cast<int>(numbers.back())};
}

std::array<int, 2> parse_size(const std::string& text) {
  const auto numbers = parse_numbers(respelt(lower_case(text), 'x', ','), 2, 1, kLongestSide, true,
                                     "WIDTHxHEIGHT, such as 800x600");
  return {static_cast<int>(numbers[0]), static_cast<int>(numbers[1])};
}

Rectangle parse_rectangle(const std::string& text) {
  const auto numbers = parse_numbers(text, 4, 0, kLongestSide, true, "X,Y,WIDTH,HEIGHT in pixels");
  return {static_cast<int>(numbers[0]), static_cast<int>(numbers[1]), static_cast<int>(numbers[2]),
          static_cast<int>(numbers[3])};
}

Color parse_color(const std::string& text) {
  const std::string word = lower_case(text.starts_with('#') ? text.substr(1) : text);
  if (word == "white") return {255, 255, 255};
  if (word == "black") return {0, 0, 0};
  unsigned packed = 0;
  if (word.size() == 6 &&
      std::from_chars(word.data(), word.data() + 6, packed, 16).ptr == word.data() + 6) {
    return {static_cast<std::uint8_t>(packed >> 16), static_cast<std::uint8_t>(packed >> 8),
            static_cast<std::uint8_t>(packed)};
  }
  const auto numbers = parse_numbers(text, 3, 0, 255, true, "R,G,B, #RRGGBB, white or black");
  return {static_cast<std::uint8_t>(numbers[0]), static_cast<std::uint8_t>(numbers[1]),
          static_cast<std::uint8_t>(numbers[2])};
}

std::vector<Color> parse_ramp(const std::string& text) {
  if (named_ramps().contains(lower_case(text))) return named_ramps().at(lower_case(text));
  std::string names;
  for (const auto& named : named_ramps()) names += named.first + ", ";
  const auto words = split(text, ":");
  require(words.size() > 1, "must be " + names + "or colours with ':' between them");
  std::vector<Color> ramp;
  for (const std::string_view word : words) ramp.push_back(parse_color(std::string(word)));
  return ramp;
}

// CLI11's reader would cut the colour "#ff0000" off as a comment, and tells no line numbers.
std::vector<ConfigLine> read_config(const std::filesystem::path& path) {
  const std::string text = decode_text(read_file(path, kMaxConfigBytes));
  std::vector<ConfigLine> lines;
  std::size_t number = 0;
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end = std::min(text.find('\n', start), text.size());
    const std::string_view line = trimmed(std::string_view(text).substr(start, end - start));
    start = end + 1;
    ++number;
    if (line.empty() || line.find_first_of("#;[") == 0) continue;
    const std::size_t equals = line.find('=');
    if (equals == std::string_view::npos) {
      throw InputError(fmt::format("{}: line {}: {} is not of the form name = value", path.string(),
                                   number, excerpt(line)));
    }
    lines.push_back({number, respelt(lower_case(trimmed(line.substr(0, equals))), '_', '-'),
                     std::string(config_value(trimmed(line.substr(equals + 1))))});
  }
  return lines;
}

}  // namespace ifsfit::cli
