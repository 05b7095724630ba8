// The one place where bytes become text, and text becomes numbers.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "ifsfit/error.hpp"

namespace ifsfit {

/// UTF-8 with "\n" line ends, from UTF-8 or UTF-16 with any line ends. Drops a byte-order mark and
/// a final Ctrl-Z; no-break spaces and minus signs become their ASCII kin.
std::string decode_text(std::string_view bytes);

/// Its byte-order mark says so.
bool is_utf16(std::string_view bytes);

/// A byte that is no UTF-8 becomes the replacement character.
std::string to_utf8(std::string_view bytes);

/// Only ASCII letters change.
std::string lower_case(std::string_view text);

std::string_view trimmed(std::string_view text);

/// The non-empty pieces between any of the `separators`.
std::vector<std::string_view> split(std::string_view text, std::string_view separators);

/// The whole text as a number in any locale. NaN and infinity count as numbers.
std::optional<double> parse_number(std::string_view text);

/// The line, from 1, on which the byte at `offset` stands.
std::size_t line_at(std::string_view text, std::size_t offset);

/// A user's text, quoted, cut short and safe to show in a one-line message.
std::string excerpt(std::string_view text);

/// Control characters become '?', so that a name cannot drive the terminal.
std::string printable(std::string_view text);

/// Throws an InputError that states the `rule`, unless it holds.
inline void require(bool holds, const std::string& rule) {
  if (!holds) throw InputError(rule);
}

}  // namespace ifsfit
