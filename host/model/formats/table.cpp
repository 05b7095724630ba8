#include "model/formats/table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <span>

#include "ifsfit/text.hpp"
#include "model/formats/cells.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kLinesSniffed = 50;
constexpr std::size_t kLongestQuotedCell = 4096;

struct TextLine {
  std::size_t number;
  std::string_view text;
  bool has_mark = false;  ///< It starts as a comment does, but so may a name.
};

bool has_digit(std::string_view text) {
  return text.find_first_of("0123456789") != std::string_view::npos;
}

/// What a spreadsheet writes for a formula that failed. It must not pass for a comment or a label.
std::optional<std::string_view> spreadsheet_error(std::string_view line) {
  if (line.find('#') == std::string_view::npos) return std::nullopt;
  for (const std::string_view error :
       {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}) {
    if (line.find(error) != std::string_view::npos) return error;
  }
  return std::nullopt;
}

/// The first of the `wanted` from `start` on, or the text's end. As RFC 4180 has it, a cell that
/// opens with a quote goes on past them until it closes. No CSV library reads the comments, titles
/// and loose separators of a typed table.
std::size_t find_unquoted(std::string_view text, std::string_view wanted, std::size_t start = 0) {
  bool may_open = true;
  for (std::size_t at = start; at < text.size(); ++at) {
    if (wanted.find(text[at]) != std::string_view::npos) return at;
    const std::size_t close = text[at] == '"' && may_open
                                  ? text.substr(0, at + kLongestQuotedCell).find('"', at + 1)
                                  : std::string_view::npos;
    if (close != std::string_view::npos) at = close;
    if (text[at] != ' ')
      may_open = close == at || std::string_view(",;\t|").find(text[at]) != std::string_view::npos;
  }
  return text.size();
}

std::size_t end_of_row(std::string_view text) {
  const std::size_t first_end = std::min(text.find('\n'), text.size());
  if (text.starts_with("# ") || text.substr(0, first_end).find('"') == std::string_view::npos)
    return first_end;
  return find_unquoted(text, "\n");
}

std::vector<TextLine> content_lines(std::string_view text, std::size_t number) {
  std::vector<TextLine> lines;
  while (!text.empty()) {
    const std::string_view whole = text.substr(0, end_of_row(text));
    text.remove_prefix(std::min(whole.size() + 1, text.size()));
    const std::string_view line = trimmed(whole);
    if (const auto error = line.starts_with("# ") ? std::nullopt : spreadsheet_error(line))
      refuse_line(number, excerpt(*error) + " is a spreadsheet's error, not a number");
    const bool is_comment = line.starts_with("```") || line.starts_with("sep=") ||
                            line.starts_with("# ") || line.starts_with("// ") ||
                            line.starts_with("% ");
    const bool has_mark = line.starts_with("//") || line.starts_with('%') ||
                          (line.starts_with('#') && line.find_first_of(",;\t") != 1);
    if (!is_comment && line.find_first_not_of(" \t,;|:-=+\"") != std::string_view::npos)
      lines.push_back({number, whole, has_mark});
    number += 1 + std::ranges::count(whole, '\n');
  }
  return lines;
}

/// As in Fractint's files, a semicolon starts a comment, unless it is within a name.
std::string_view without_comment(std::string_view line, char separator) {
  if (separator == ' ') return line.substr(0, line.find(';'));
  const std::string marks{separator, ';'};
  for (std::size_t start = 0, at = find_unquoted(line, marks); at < line.size();
       at = find_unquoted(line, marks, at + 1)) {
    if (line[at] == separator) {
      start = at + 1;
      continue;
    }
    const std::string_view before = trimmed(line.substr(start, at - start));
    if (before.empty() || number_in(before, true) ||
        line.find(separator, at) == std::string_view::npos)
      return line.substr(0, at);
  }
  return line;
}

/// A blank as the separator stands for any run of blanks and commas.
std::vector<std::string_view> cells_of(std::string_view line, char separator) {
  line = without_comment(line, separator);
  if (separator == ' ') return split(line, " \t,\"");
  std::vector<std::string_view> cells;
  for (std::size_t start = 0; start <= line.size();) {
    const std::size_t at = find_unquoted(line, {&separator, 1}, start);
    std::string_view cell = trimmed(line.substr(start, at - start));
    if (cell.size() >= 2 && cell.front() == '"' && cell.back() == '"')
      cell = trimmed(cell.substr(1, cell.size() - 2));
    cells.push_back(cell);
    start = at + 1;
  }
  return cells;
}

/// The first of the usual separators that cuts most of the last lines into numbers.
char separator_of(const std::vector<TextLine>& lines) {
  const auto sample = std::span(lines).last(std::min(lines.size(), kLinesSniffed));
  for (const char separator : {';', '\t', '|', ','}) {
    const auto fits = std::ranges::count_if(sample, [&](const TextLine& line) {
      const auto cells = cells_of(line.text, separator);
      const auto holds_several = [](std::string_view cell) {
        return std::ranges::count_if(split(cell, " \t"),
                                     [](auto word) { return parse_number(word).has_value(); }) > 1;
      };
      return std::ranges::count_if(
                 cells, [](auto cell) { return number_in(cell, true).has_value(); }) > 1 &&
             std::ranges::none_of(cells, holds_several);
    });
    const auto with_digits = std::ranges::count_if(sample, [](const TextLine& line) {
      return std::ranges::count_if(split(line.text, " \t,;|\""), [](auto word) {
               return number_in(word, false).has_value();
             }) > 1;
    });
    if (fits > 0 && 2 * fits > with_digits) return separator;
  }
  return ' ';
}

/// A marked line is a row if it has the cells of the other rows, and those begin with a name.
void drop_comments(std::vector<TextLine>& lines, const std::vector<TextLine>& unmarked,
                   char separator) {
  const auto others = unmarked.empty() ? std::vector<std::string_view>()
                                       : cells_of(unmarked.back().text, separator);
  const bool have_names = others.size() > 2 && !number_in(others.front(), true);
  std::erase_if(lines, [&](const TextLine& line) {
    if (!line.has_mark) return false;
    const auto cells = cells_of(line.text, separator);
    const auto numbers =
        std::ranges::count_if(cells, [](auto cell) { return number_in(cell, true).has_value(); });
    return !have_names || cells.size() != others.size() || numbers < 2;
  });
}

/// With blanks between them, "0,5 0,25" may be two numbers or four.
void refuse_decimal_commas(const TextLine& line) {
  const std::string_view text = line.text.substr(0, line.text.find(';'));
  const auto words = split(text, " \t");
  if (words.size() < 2 || text.find('.') != std::string_view::npos) return;
  for (const std::string_view word : words) {
    if (word.find(',') < word.size() - 1 && number_in(word, true))
      refuse_line(line.number,
                  excerpt(word) +
                      " may be one number or two; write 0.5, not 0,5, or separate with semicolons");
  }
}

/// Such a cell would pass for a word, and its column be left out.
void refuse_stray_byte(std::size_t line, std::string_view cell) {
  constexpr std::string_view kReplacement = "\uFFFD";
  if (cell.find(kReplacement) == std::string_view::npos) return;
  std::string rest(cell);
  for (std::size_t at = 0; (at = rest.find(kReplacement)) != std::string::npos;)
    rest.erase(at, kReplacement.size());
  if (number_in(trimmed(rest), true))
    refuse_line(line, excerpt(cell) + " holds a byte that is not UTF-8; save the file as UTF-8");
}

}  // namespace

/// Nearly every line of a long table is like its first row, and holds nothing but numbers.
bool TableReader::read_plain_numbers(std::string_view line, TableRow& row) {
  if (first_row_line_ == 0 || has_comma_ || first_columns_.back() + 1 != first_columns_.size())
    return false;
  const char* at = line.data();
  const char* const end = at + line.size();
  while (row.numbers.size() < first_columns_.size()) {
    if (!row.numbers.empty() && (at == end || *at++ != separator_)) return false;
    while (at != end && *at == ' ') ++at;
    const auto [next, error] = std::from_chars(at, end, row.numbers.emplace_back());
    if (error != std::errc() || !std::isfinite(row.numbers.back())) return false;
    at = next;
  }
  has_point_ |= at == end && line.find('.') != std::string_view::npos;
  return at == end;
}

/// Tells whether the line is a row.
bool TableReader::read_line(std::string_view line, TableRow& row) {
  if (separator_ == ' ') refuse_decimal_commas({row.line, line});
  const std::vector<std::string_view> cells = cells_of(line, separator_);
  for (const std::string_view cell : cells) refuse_stray_byte(row.line, cell);
  const auto numbers =
      std::ranges::count_if(cells, [](auto cell) { return number_in(cell, true).has_value(); });
  const auto filled = std::ranges::count_if(cells, [](auto cell) { return !cell.empty(); });
  if (filled == 0) return false;
  // Whatever comes before the first row is a title, and its last line may be the header.
  const bool is_under_header =
      numbers > 0 && header_is_words_ && cells.size() > 1 && cells.size() == header_.size();
  if (first_row_line_ == 0 && !is_under_header && numbers <= filled - numbers &&
      !(numbers > 0 && has_digit(cells.front()) && number_in(cells.front(), true))) {
    header_.assign(cells.begin(), cells.end());
    header_is_words_ = numbers == 0 && filled == std::ssize(cells);
    return false;
  }
  columns_.clear();
  for (std::size_t column = 0; column < cells.size(); ++column) read_cell(row, cells, column);
  if (row.numbers.empty())
    refuse_line(row.line, excerpt(trimmed(line)) + " is not a row of numbers");
  if (!names_.empty() && columns_ != first_columns_) refuse_mismatch(row.line, cells);
  if (first_row_line_ == 0) {
    first_row_line_ = row.line;
    name_columns(cells.size());
  }
  return true;
}

void TableReader::read_cell(TableRow& row, const std::vector<std::string_view>& cells,
                            std::size_t column) {
  const std::string_view cell = cells[column];
  std::optional<double> number = number_in(cell, true);
  const bool is_gap =
      cell == "NA" || (cell.empty() && std::ranges::count(first_columns_, column) > 0);
  if (allows_gaps_ && is_gap) number = NAN;
  if (!number) {
    if (cell.empty()) return;
    if (row.numbers.empty() && row.label.empty()) {
      row.label = lower_case(cell);
    } else {
      row.words.emplace_back(cell);
    }
    return;
  }
  if (!allows_gaps_ && !std::isfinite(*number))
    refuse_line(row.line, excerpt(cell) + " is not a finite number");
  const std::string plain = without_grouping(cell);
  has_comma_ |= plain.find(',') != std::string::npos;
  has_point_ |= plain.find('.') != std::string::npos;
  if (has_comma_ && has_point_)
    refuse_line(row.line, excerpt(cell) +
                              " is ambiguous, since the table has both decimal points and "
                              "decimal commas; use one, and no thousands separators");
  row.numbers.push_back(*number);
  columns_.push_back(column);
}

void TableReader::refuse_mismatch(std::size_t line,
                                  const std::vector<std::string_view>& cells) const {
  const auto named = [&](std::size_t column) {
    const bool has_name =
        cells.size() == header_.size() && !header_[std::min(column, cells.size() - 1)].empty();
    return has_name && column < cells.size() ? excerpt(header_[column])
                                             : std::to_string(column + 1);
  };
  for (const std::size_t column : first_columns_) {
    if (std::ranges::count(columns_, column) > 0) continue;
    refuse_line(line, column < cells.size() && !cells[column].empty()
                          ? excerpt(cells[column]) + " is not a number"
                          : fmt::format("column {} is empty", named(column)));
  }
  for (const std::size_t column : columns_) {
    if (std::ranges::count(first_columns_, column) == 0 && column < header_.size())
      refuse_line(first_row_line_,
                  fmt::format("column {} is empty, or holds no number", named(column)));
  }
  refuse_line(line, fmt::format("this row has more numbers than line {}", first_row_line_));
}

void TableReader::name_columns(std::size_t cells) {
  first_columns_ = columns_;
  // A header over a column of labels may leave that column's name out.
  const std::size_t missing = cells - std::min(cells, header_.size());
  if (header_.size() < 2 || missing > 1 || (separator_ == ' ' && header_.size() > cells)) return;
  for (const std::size_t column : columns_)
    names_.push_back(column < missing ? "" : lower_case(header_[column - missing]));
}

void TableReader::read(std::string_view text, const std::function<void(const TableRow&)>& on_row) {
  std::vector<TextLine> lines = content_lines(text, next_line_);
  skip(text);
  std::vector<TextLine> unmarked;
  std::ranges::remove_copy_if(lines, std::back_inserter(unmarked), &TextLine::has_mark);
  if (first_row_line_ == 0) separator_ = separator_of(unmarked);
  drop_comments(lines, unmarked, separator_);
  if (lines.empty()) return;
  if (first_line_ == 0) first_line_ = lines.front().number;
  TableRow row;
  for (const TextLine& line : lines) {
    row.line = line.number;
    row.label.clear();
    row.words.clear();
    row.numbers.clear();
    const bool is_plain = read_plain_numbers(line.text, row);
    if (!is_plain) row.numbers.clear();
    if (is_plain || read_line(line.text, row)) on_row(row);
  }
}

void TableReader::skip(std::string_view text) { next_line_ += std::ranges::count(text, '\n'); }

void TableReader::finish() const {
  if (first_row_line_ == 0)
    refuse_line(std::max<std::size_t>(first_line_, 1), "there are no rows of numbers");
}

void refuse_line(std::size_t line, const std::string& cause) {
  throw InputError(fmt::format("line {}: {}", line, cause));
}

Table read_table(std::string_view text, std::size_t most_rows, std::string_view what_rows_are) {
  Table table;
  TableReader reader;
  reader.read(text, [&](const TableRow& row) {
    if (table.rows.size() == most_rows)
      refuse_line(row.line, fmt::format("there are more than {} {}", most_rows, what_rows_are));
    table.rows.push_back(row);
  });
  reader.finish();
  table.names = reader.names();
  return table;
}

}  // namespace ifsfit
