// Tables of numbers as people type and export them; docs/formats.md has the rules.
#pragma once

#include <functional>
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

/// Reads decoded text a piece at a time, and keeps none of its rows.
class TableReader {
 public:
  /// If it `allows_gaps`, a cell that is empty, NA, NaN or infinite gives NaN, and is not refused.
  explicit TableReader(bool allows_gaps = false) : allows_gaps_(allows_gaps) {}

  /// `text` holds the lines that follow those of the last call. Throws as read_table does.
  void read(std::string_view text, const std::function<void(const TableRow&)>& on_row);
  /// Only counts the lines.
  void skip(std::string_view text);
  /// Throws if there has been no row.
  void finish() const;

  /// As Table::names, once there has been a row.
  const std::vector<std::string>& names() const { return names_; }

 private:
  bool read_plain_numbers(std::string_view line, TableRow& row);
  bool read_line(std::string_view line, TableRow& row);
  void read_cell(TableRow& row, const std::vector<std::string_view>& cells, std::size_t column);
  [[noreturn]] void refuse_mismatch(std::size_t line,
                                    const std::vector<std::string_view>& cells) const;
  void name_columns(std::size_t cells);

  bool allows_gaps_;
  std::size_t next_line_ = 1, first_line_ = 0, first_row_line_ = 0;
  char separator_ = 0;
  std::vector<std::string> header_, names_;
  std::vector<std::size_t> columns_, first_columns_;
  bool header_is_words_ = false, has_comma_ = false, has_point_ = false;
};

/// From decoded text. Throws an InputError that names the line of a cell that could be read in two
/// ways, and for more than `most_rows` rows.
Table read_table(std::string_view text, std::size_t most_rows, std::string_view what_rows_are);

[[noreturn]] void refuse_line(std::size_t line, const std::string& cause);

}  // namespace ifsfit
