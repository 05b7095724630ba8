// Codes as tables of coefficients: a map to a row, or to a column if the rows are labelled.
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>
#include <numbers>
#include <utility>

#include "ifsfit/text.hpp"
#include "model/code.hpp"
#include "model/formats/cells.hpp"
#include "model/formats/formats.hpp"
#include "model/formats/table.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kWeighedColumns = kCoefficients + 1;
constexpr std::size_t kSpatialColumns = 13;

/// The place of a coefficient in a b c d e f p, by any of its usual names.
std::optional<std::size_t> place_named(std::string_view name) {
  static const std::map<std::string, std::size_t> kPlaces{
      {"a", 0},   {"b", 1},   {"c", 2},    {"d", 3},           {"e", 4},     {"f", 5},  {"p", 6},
      {"a11", 0}, {"a12", 1}, {"a21", 2},  {"a22", 3},         {"b1", 4},    {"b2", 5}, {"tx", 4},
      {"ty", 5},  {"pi", 6},  {"prob", 6}, {"probability", 6}, {"weight", 6}};
  std::string key(name.substr(0, name.find_first_of(" (")));
  std::erase_if(key, [](char letter) {
    return letter == '_' || letter == ':' || letter == '=' || letter == '.';
  });
  const auto found = kPlaces.find(key);
  return found != kPlaces.end() ? std::optional(found->second) : std::nullopt;
}

/// The layout decides between six and seven columns, since 42 numbers could be either. A row may
/// span lines, but a line never holds the end of one row and only the start of the next.
std::size_t count_columns(std::span<const TableRow> rows) {
  std::vector<std::size_t> lengths;
  for (const TableRow& row : rows) lengths.push_back(row.numbers.size());
  const auto all_are = [&](std::size_t columns) {
    return std::ranges::all_of(lengths, [&](std::size_t length) { return length == columns; });
  };
  if (all_are(kCoefficients)) return kCoefficients;
  if (all_are(kSpatialColumns))
    refuse_line(rows.front().line, "rows of 13 numbers are 3D; only 2D is supported");
  std::size_t open = 0;
  for (std::size_t index = 0; index < lengths.size(); ++index) {
    const bool whole_rows = open == 0 && lengths[index] % kWeighedColumns == 0;
    open += whole_rows ? 0 : lengths[index];
    if (open > kWeighedColumns || (index + 1 == lengths.size() && open % kWeighedColumns != 0)) {
      refuse_line(rows[index].line,
                  "the numbers up to here do not make rows of a b c d e f p; if each map has a "
                  "column, label the rows a to f");
    }
    open %= kWeighedColumns;
  }
  return kWeighedColumns;
}

Table transposed(const Table& table) {
  Table turned{{},
               std::vector<TableRow>(table.rows.front().numbers.size(), {table.rows.front().line})};
  for (const TableRow& row : table.rows) {
    if (row.numbers.size() != turned.rows.size())
      refuse_line(row.line, "this row is not as long as the first");
    turned.names.push_back(row.label);
    for (std::size_t map = 0; map < row.numbers.size(); ++map)
      turned.rows[map].numbers.push_back(row.numbers[map]);
  }
  return turned;
}

/// Puts each row's numbers in the order a b c d e f p, and drops the other columns.
void order_by_names(Table& table) {
  std::array<std::optional<std::size_t>, kWeighedColumns> columns;
  const std::size_t line = table.rows.front().line;
  for (std::size_t column = 0; column < table.names.size(); ++column) {
    const auto place = place_named(table.names[column]);
    if (place && std::exchange(columns[*place], column))
      refuse_line(line, "two columns are named " + excerpt(table.names[column]));
  }
  for (int place = 0; place < kCoefficients; ++place) {
    if (!columns[place])
      refuse_line(line, fmt::format("no column of numbers is named '{}'; the header must name a to "
                                    "f, of x' = ax + by + e, y' = cx + dy + f",
                                    "abcdef"[place]));
  }
  for (TableRow& row : table.rows) {
    std::vector<double> ordered;
    for (const auto& column : columns) {
      if (column) ordered.push_back(row.numbers[*column]);
    }
    row.numbers = std::move(ordered);
  }
}

/// Courses print r, s, θ and φ: the scales of the two axes, and the degrees by which each turns. A
/// similarity needs only a ratio and a turn, and may have "yes" for a mirror.
void convert_ratios_and_angles(Table& table) {
  const auto column_named = [&](std::string_view names) -> std::optional<std::size_t> {
    for (std::size_t column = 0; column < table.names.size(); ++column) {
      const std::string_view name = table.names[column];
      if (std::ranges::count(split(names, " "), name.substr(0, name.find_first_of(" (["))) > 0)
        return column;
    }
    return std::nullopt;
  };
  const auto ratio = column_named("r ratio scale");
  const auto turn = column_named("theta θ turn angle rotation");
  if (!ratio || !turn || column_named("a")) return;
  const std::size_t second_ratio = column_named("s").value_or(*ratio);
  const std::size_t second_turn = column_named("phi φ ϕ").value_or(*turn);
  for (TableRow& row : table.rows) {
    std::vector<double>& own = row.numbers;
    const double mirror = std::ranges::count(row.words, "yes") > 0 ? -1 : 1;
    const auto axis = [](double degrees, Point along) {
      return rotation(degrees * std::numbers::pi / 180) * along;
    };
    const Point across = axis(own[*turn], {own[*ratio], 0});
    const Point up = axis(own[second_turn], {0, mirror * own[second_ratio]});
    Affine map{across.x, up.x, across.y, up.y, 0, 0};
    clear_dust(map);
    own.insert(own.end(), {map.a, map.b, map.c, map.d});
  }
  table.names.insert(table.names.end(), {"a", "b", "c", "d"});
}

/// Our own printed table has each shift in one cell, and may end in sentences.
std::string with_shifts_apart(std::string_view text) {
  const std::vector<std::string_view> lines = split(text, "\n");
  auto line = std::ranges::find_if(lines, [](std::string_view each) {
    return trimmed(each).starts_with("map ") && trimmed(each).ends_with(" shift");
  });
  if (line == lines.end()) return std::string(text);
  std::string table = std::string(line->substr(0, line->rfind("shift"))) + "e f\n";
  while (++line != lines.end() && trimmed(*line).find_first_of("0123456789") == 0) {
    const std::string_view row = trimmed(*line);
    const std::size_t comma = row.rfind(", ");
    const std::size_t open = row.rfind(" (", comma);
    if (const std::size_t at = row.rfind("1 at "); at != std::string_view::npos) {
      const Point shift =
          rotation(number_in(row.substr(at + 5), false).value_or(NAN) * std::numbers::pi / 180) *
          Point{1, 0};
      table += fmt::format("{}{} {}\n", row.substr(0, at), shift.x, shift.y);
    } else if (comma != std::string_view::npos && open != std::string_view::npos &&
               row.ends_with(')')) {
      table +=
          fmt::format("{} {}\n", row.substr(0, open), row.substr(open + 2, row.size() - open - 3));
    } else {
      table += fmt::format("{}\n", row);
    }
  }
  std::erase(table, ',');
  return table;
}

/// A first column of 1, 2, 3... or 0, 1, 2... only numbers the maps.
void drop_numbering(std::vector<TableRow>& rows) {
  const double first = rows.front().numbers.front();
  for (std::size_t index = 0; index < rows.size(); ++index) {
    if (rows.size() < 2 || (first != 0 && first != 1) ||
        rows[index].numbers.size() <= kCoefficients ||
        rows[index].numbers.front() != first + static_cast<double>(index))
      return;
  }
  for (TableRow& row : rows) row.numbers.erase(row.numbers.begin());
}

std::optional<Color> hex_color_in(std::string_view word) {
  unsigned packed = 0;
  if (word.size() != 7 || word[0] != '#' ||
      std::from_chars(word.data() + 1, word.data() + 7, packed, 16).ptr != word.data() + 7)
    return std::nullopt;
  return Color{static_cast<std::uint8_t>(packed >> 16), static_cast<std::uint8_t>(packed >> 8),
               static_cast<std::uint8_t>(packed)};
}

}  // namespace

Code code_from_rows(std::span<const TableRow> rows) {
  std::vector<double> numbers;
  for (const TableRow& row : rows) {
    numbers.insert(numbers.end(), row.numbers.begin(), row.numbers.end());
    if (numbers.size() > kMaxFileMaps * kWeighedColumns)
      refuse_line(row.line, fmt::format("there are more than {} maps", kMaxFileMaps));
  }
  const std::size_t columns = count_columns(rows);
  Code code;
  for (std::size_t at = 0; at < numbers.size(); at += columns) {
    // Design programs write the signed determinant of a mirrored map as its probability.
    const double weight = columns == kWeighedColumns ? std::abs(numbers[at + kCoefficients]) : 0;
    code.push_back(
        {affine_from(std::span(numbers).subspan(at)), weight, default_color(code.size())});
  }
  if (columns == kCoefficients) weigh_by_area(code);
  return code;
}

Model parse_table(std::string_view text) {
  Table table = read_table(with_shifts_apart(text), kMaxFileMaps * kWeighedColumns, "rows");
  convert_ratios_and_angles(table);
  const auto labelled = std::ranges::count_if(
      table.rows, [](const TableRow& row) { return place_named(row.label).has_value(); });
  const bool names_coefficients = std::ranges::any_of(
      table.names, [](const std::string& name) { return place_named(name).has_value(); });
  if (labelled >= kCoefficients && !names_coefficients) {
    table = transposed(table);
    order_by_names(table);
  } else if (names_coefficients) {
    order_by_names(table);
  } else {
    for (const TableRow& row : table.rows) {
      if (!row.words.empty() && !hex_color_in(row.words.front()))
        refuse_line(row.line, excerpt(row.words.front()) + " is not a number");
    }
    drop_numbering(table.rows);
  }
  Model model;
  model.maps = code_from_rows(table.rows);
  for (std::size_t map = 0; map < model.maps.size() && model.maps.size() == table.rows.size();
       ++map) {
    for (const std::string& word : table.rows[map].words)
      model.maps[map].color = hex_color_in(word).value_or(model.maps[map].color);
  }
  check_maps(model.maps, fmt::format("line {}", table.rows.front().line));
  model.view = framing_view(model.maps);
  return model;
}

std::string format_csv(const Model& model) {
  std::string text = "a,b,c,d,e,f,p,color\n";
  for (const auto& [m, probability, color] : model.maps)
    text += fmt::format("{},{},{},{},{},{},{},#{:02x}{:02x}{:02x}\n", m.a, m.b, m.c, m.d, m.e, m.f,
                        probability, color.r, color.g, color.b);
  return text;
}

}  // namespace ifsfit
