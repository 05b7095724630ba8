// Tables of numbers as people type and export them; docs/formats.md has the rules.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ifsfit {

struct TableRow {
  std::size_t line = 0;
  std::string label;               ///< A first cell that is no number, in lower case.
  std::vector<double> numbers;     ///< One for each cell but the label and the words.
  std::vector<std::string> words;  ///< The other cells that are no numbers.
};

struct Table {
  /// The names, in lower case, of the columns that hold the numbers; empty if there is no header.
  std::vector<std::string> names;
  std::vector<TableRow> rows;
};

/// From decoded text. Throws an InputError that names the line of a cell that could be read in two
/// ways, and for more than `most_rows` rows.
Table read_table(std::string_view text, std::size_t most_rows, std::string_view what_rows_are);

[[noreturn]] void refuse_line(std::size_t line, const std::string& cause);

}  // namespace ifsfit
