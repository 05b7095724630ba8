// The text formats of a model. Parsers take decoded text and report the place of a fault.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "ifsfit/formats.hpp"
#include "ifsfit/lsystem.hpp"
#include "model/checks.hpp"
#include "model/formats/table.hpp"

namespace ifsfit {

struct ModelFile {
  Model model;
  std::vector<std::string> warnings;  ///< What the file holds and a model cannot.
};

/// The latest. A file gets the earliest version whose readers draw it rightly.
inline constexpr int kModelFormatVersion = 5;
inline constexpr std::size_t kMaxModelFileBytes = std::size_t{16} << 20;
/// Deeper than any real file, and far from the stack's limit.
inline constexpr int kMaxNesting = 32;

ModelFile parse_json(std::string_view text);
ModelFile parse_fractint(std::string_view text, const std::string& entry);
std::optional<LSystem> parse_fractint_lsystem(std::string_view text, const std::string& entry,
                                              const Warn& warn);
ModelFile parse_flame(std::string_view text, const std::string& entry);
Model parse_table(std::string_view text);

/// Rows of a b c d e f, or of those and p, which may then span lines.
std::vector<Map> code_from_rows(std::span<const TableRow> rows);

std::string format_json(const Model& model);
std::string format_csv(const Model& model);
std::string format_fractint(const Model& model, std::string_view name);
std::string format_flame(const Model& model, std::string_view name);

/// A name without its case and blanks.
std::string entry_key(std::string_view name);

/// The index of the entry that `wanted` names or numbers, or 0 if it is empty.
std::size_t find_entry(std::span<const std::string> names, const std::string& wanted);

}  // namespace ifsfit
