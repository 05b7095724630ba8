// Fractint's .ifs and .l files; docs/formats.md has the rules.
#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "ifsfit/error.hpp"
#include "ifsfit/text.hpp"
#include "model/code.hpp"
#include "model/formats/formats.hpp"
#include "model/formats/printed_lsystem.hpp"
#include "model/formats/table.hpp"

namespace ifsfit {
namespace {

/// The longest name that Fractint reads.
constexpr std::size_t kLongestName = 18;
constexpr double kSumSlack = 1e-4;
constexpr int kMostTurns = 3600;
/// Fractint refuses a larger Angle, and none of its own files has one of the usual degrees.
constexpr int kMostFractintTurns = 50;
constexpr std::array kUsualDegrees{22, 25, 30, 45};
/// Of a written production. Fractint reads lines of 160 characters.
constexpr std::size_t kLongestProductionLine = 96;

/// Fractint chooses maps by a running sum, which must reach 1.
Code with_sum_of_one(Code code) {
  double sum = 0;
  for (const Map& map : code) sum += map.probability;
  if (std::abs(sum - 1) > kSumSlack) normalise_probabilities(code);
  return code;
}

struct Row {
  std::size_t line;
  std::string_view text;
};

struct Entry {
  std::string name;
  std::size_t line = 1;
  std::vector<Row> rows;
  std::optional<Row> fault =
      std::nullopt;  ///< Its cause, which counts only if the entry is chosen.
};

/// What follows a keyword and any '=' or ':', if the row starts with it.
std::optional<std::string_view> value_of(std::string_view row, std::string_view keyword) {
  if (!lower_case(row).starts_with(keyword)) return std::nullopt;
  row = trimmed(row.substr(keyword.size()));
  return row.starts_with('=') || row.starts_with(':') ? trimmed(row.substr(1)) : row;
}

bool is_lsystem(const Entry& entry) {
  return std::ranges::any_of(entry.rows, [](const Row& row) {
    return value_of(row.text, "axiom") || value_of(row.text, "angle");
  });
}

bool is_prose(const Entry& entry) {
  const auto has_only_numbers = [](const Row& row) {
    return row.text.find_first_not_of("0123456789+-.,eE \t") == std::string_view::npos;
  };
  return lower_case(entry.name) == "comment" ||
         (entry.name.empty() && std::ranges::none_of(entry.rows, has_only_numbers) &&
          std::ranges::none_of(
              entry.rows, [](const Row& row) { return value_of(row.text, "axiom").has_value(); }));
}

/// Cuts the file into entries without reading their numbers, so that a fault in one entry does
/// not bar the others.
class EntrySplitter {
 public:
  void read_line(std::size_t line, std::string_view text) {
    for (std::size_t brace = 0; brace != std::string_view::npos; text.remove_prefix(brace + 1)) {
      brace = text.find_first_of("{}");
      const std::string_view before = trimmed(text.substr(0, brace));
      if (!before.empty()) (inside_ ? entries_.back().rows : loose_).push_back({line, before});
      if (brace == std::string_view::npos) return;
      if (text[brace] == '{') {
        open(line);
      } else if (!std::exchange(inside_, false)) {
        if (entries_.empty()) refuse_line(line, "'}' without '{'");
        entries_.back().fault = {line, "'}' without '{'"};
        loose_.clear();
      }
    }
  }

  std::vector<Entry> finish() && {
    if (inside_) entries_.back().fault = {entries_.back().line, "this entry has no closing '}'"};
    std::erase_if(entries_, is_prose);
    if (entries_.empty()) throw InputError("there are only comments");
    return std::move(entries_);
  }

 private:
  void open(std::size_t line) {
    if (std::exchange(inside_, true)) {
      entries_.back().fault = {line, "'{' inside an entry: is a '}' missing?"};
      loose_ = entries_.back().rows;
    }
    entries_.push_back({std::string(loose_.empty() ? "" : loose_.back().text), line, {}});
    loose_.clear();
  }

  std::vector<Entry> entries_;
  std::vector<Row> loose_;
  bool inside_ = false;
};

std::vector<Entry> split_entries(std::string_view text) {
  EntrySplitter splitter;
  for (std::size_t line = 1; !text.empty(); ++line) {
    const std::string_view content = text.substr(0, text.find('\n'));
    splitter.read_line(line, content.substr(0, content.find(';')));
    text.remove_prefix(std::min(content.size() + 1, text.size()));
  }
  return std::move(splitter).finish();
}

std::vector<double> read_row(const Row& row) {
  // Commas separate numbers, unless blanks do: "0,5 0,25" then has decimal commas.
  std::vector<std::string_view> words = split(row.text, " \t");
  const bool decimal_commas =
      words.size() > 1 && row.text.find('.') == std::string_view::npos &&
      std::ranges::none_of(words, [](std::string_view word) { return word.ends_with(','); });
  if (!decimal_commas) words = split(row.text, " \t,");
  std::vector<double> numbers;
  for (const std::string_view word : words) {
    const auto number = parse_number(word);
    if (!number) {
      refuse_line(row.line,
                  excerpt(word) + " is not a number" +
                      (word.find(',') != std::string_view::npos ? "; write 0.5, not 0,5" : ""));
    }
    if (!std::isfinite(*number)) refuse_line(row.line, excerpt(word) + " is not a finite number");
    numbers.push_back(*number);
  }
  return numbers;
}

Code read_entry(const Entry& entry) {
  std::vector<TableRow> rows;
  for (const Row& row : entry.rows) rows.push_back({row.line, {}, read_row(row)});
  return code_from_rows(rows);
}

Entry chosen_entry(std::string_view text, const std::string& wanted) {
  const std::vector<Entry> entries = split_entries(text);
  std::vector<std::string> names;
  for (const Entry& each : entries) names.push_back(each.name);
  const Entry& chosen = entries[find_entry(names, wanted)];
  if (chosen.fault) refuse_line(chosen.fault->line, std::string(chosen.fault->text));
  return chosen;
}

/// The format has no place for it, so it is a comment after the entry's brace.
std::optional<int> depth_on_line(std::string_view text, std::size_t line) {
  for (; line > 1; --line) text.remove_prefix(text.find('\n') + 1);
  text = text.substr(0, text.find('\n'));
  const auto told = value_of(trimmed(text.substr(text.find(';') + 1)), "depth");
  const double depth = parse_number(told.value_or("")).value_or(-1);
  return depth >= 0 && depth < kAllLevels ? std::optional(static_cast<int>(depth)) : std::nullopt;
}

int turns_in(std::size_t line, std::string_view angle, const Warn& warn) {
  const double turns = parse_number(angle).value_or(0);
  if (!(turns >= 1 && turns <= kMostTurns) || turns != std::floor(turns))
    refuse_line(line, fmt::format("Angle counts the turns in a circle, so it must be a whole "
                                  "number from 1 to {}, not {}; degrees need a °",
                                  kMostTurns, excerpt(angle)));
  if (turns > kMostFractintTurns || std::ranges::count(kUsualDegrees, turns) > 0)
    warn(
        fmt::format("line {0}: Angle {1} counts the turns in a circle, as in Fractint, so each is "
                    "{2:.4g}°; for degrees, write Angle {1}°",
                    line, turns, 360 / turns));
  return static_cast<int>(turns);
}

/// Fractint's own files mix the cases freely, but never step with both F and f in one string.
void warn_of_small_letters(std::span<const Row> rows, const Warn& warn) {
  for (const auto& [line, row] : rows) {
    const std::string_view commands = row.substr(std::min(row.find('='), row.size()));
    if (commands.find('F') == std::string_view::npos ||
        commands.find('f') == std::string_view::npos)
      continue;
    return warn(
        fmt::format("line {}: f draws just as F does, since Fractint ignores the case; for "
                    "a step that draws nothing, write G",
                    line));
  }
}

/// An angle with a degree sign is not Fractint's, so neither is the rest.
std::optional<LSystem> read_as_printed(const Entry& entry, const Warn& warn) {
  std::string text;
  std::size_t line = 1;
  for (const Row& row : entry.rows)
    text.append(row.line - std::exchange(line, row.line), '\n').append(row.text);
  if (text.find("°") == std::string::npos) return std::nullopt;
  return parse_printed_lsystem(text, warn);
}

std::optional<LSystem> read_lsystem(std::string_view text, const Entry& entry, const Warn& warn) {
  if (!is_lsystem(entry)) return std::nullopt;
  LSystem system{.name = entry.name, .depth = depth_on_line(text, entry.line)};
  if (const std::optional<LSystem> printed = read_as_printed(entry, warn))
    return LSystem{system.name, printed->turns, printed->axiom, printed->productions,
                   printed->depth ? printed->depth : system.depth};
  warn_of_small_letters(entry.rows, warn);
  for (const auto& [line, whole] : entry.rows) {
    for (const std::string& row : plain_statements(whole)) {
      const std::string_view rest = trimmed(std::string_view(row).substr(1));
      if (const auto axiom = value_of(row, "axiom")) {
        system.axiom = *axiom;
      } else if (const auto angle = value_of(row, "angle")) {
        system.turns = turns_in(line, *angle, warn);
      } else if (rest.starts_with('=')) {
        // As in Fractint, a further line for the same letter goes on with its production.
        const auto letter =
            static_cast<char>(std::toupper(static_cast<unsigned char>(row.front())));
        system.productions[letter] += trimmed(rest.substr(1));
      } else {
        refuse_line(line, excerpt(row) + " is no Angle, no Axiom and no production of one letter");
      }
    }
  }
  return system;
}

std::string safe_name(std::string_view name) {
  std::string safe(name.substr(0, kLongestName));
  std::ranges::replace_if(
      safe, [](unsigned char letter) { return letter > 'z' || std::isalnum(letter) == 0; }, '_');
  return safe.empty() || lower_case(safe) == "comment" ? safe + "_" : safe;
}

}  // namespace

std::optional<LSystem> parse_fractint_lsystem(std::string_view text, const std::string& entry,
                                              const Warn& warn) {
  return read_lsystem(text, chosen_entry(text, entry), warn);
}

std::string format_lsystem(const LSystem& system) {
  std::string text = fmt::format("{} {{{}\n  Angle {}\n  Axiom {}\n", safe_name(system.name),
                                 system.depth ? fmt::format(" ; depth {}", *system.depth) : "",
                                 system.turns, system.axiom);
  for (const auto& [letter, production] : system.productions) {
    std::string_view rest = production;
    do {
      // A line ends before a command, and never within its number.
      const std::string_view line =
          rest.substr(0, rest.find_first_not_of("0123456789.IQ", kLongestProductionLine));
      text += fmt::format("  {}={}\n", letter, line);
      rest.remove_prefix(line.size());
    } while (!rest.empty());
  }
  return text + "}\n";
}

ModelFile parse_fractint(std::string_view text, const std::string& entry) {
  const Entry chosen = chosen_entry(text, entry);
  if (entry_key(chosen.name).ends_with("(3d)")) {
    refuse_line(chosen.line, excerpt(chosen.name) + " is a 3D entry; only 2D is supported");
  }
  Model model;
  model.maps = read_entry(chosen);
  check_maps(model.maps, fmt::format("line {}", chosen.line));
  model.view = framing_view(model.maps);
  return {model};
}

std::string format_fractint(const Model& model, std::string_view name) {
  std::string text = safe_name(name) + " {\n";
  for (const Map& map : with_sum_of_one(model.maps)) {
    for (const double value : coefficients(map.transform)) text += fmt::format(" {:10}", value);
    text += fmt::format(" {:10}\n", map.probability);
  }
  return text + "}\n";
}

}  // namespace ifsfit
