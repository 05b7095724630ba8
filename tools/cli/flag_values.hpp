// Flags whose values have parts. Each parser throws an InputError that says what it expects.
#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <vector>

#include "ifsfit/fit_options.hpp"

namespace ifsfit::cli {

/// Exactly `count` finite numbers from `low` to `high`; `form` shows the user how to write them.
std::vector<double> parse_numbers(const std::string& text, std::size_t count, double low,
                                  double high, bool whole, const std::string& form);

MapRange parse_map_range(const std::string& text);
std::array<int, 2> parse_size(const std::string& text);
Rectangle parse_rectangle(const std::string& text);
Color parse_color(const std::string& text);
std::vector<Color> parse_ramp(const std::string& text);

struct ConfigLine {
  std::size_t line;
  std::string name, value;
};

/// Lines of `name = value`, where a name is a flag without its dashes.
std::vector<ConfigLine> read_config(const std::filesystem::path& path);

}  // namespace ifsfit::cli
