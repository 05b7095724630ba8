#include "model/formats/cells.hpp"

#include <algorithm>
#include <cmath>

#include "ifsfit/text.hpp"

namespace ifsfit {
namespace {

constexpr std::string_view kRootSign = "√", kDegreeSign = "°";

/// A number, or a multiple of a root.
std::optional<double> term_in(std::string_view text) {
  const std::size_t root = text.find(kRootSign);
  if (root == std::string_view::npos) return parse_number(text);
  const std::string_view before = text.substr(0, root);
  const auto factor =
      parse_number(before.size() < 2 && before.find_first_not_of("+-") == std::string_view::npos
                       ? std::string(before) + "1"
                       : before);
  const auto radicand = parse_number(text.substr(root + kRootSign.size()));
  return factor && radicand ? std::optional(*factor * std::sqrt(*radicand)) : std::nullopt;
}

/// A term, or a number plus a multiple of a root.
std::optional<double> sum_in(std::string_view text) {
  text = trimmed(text);
  const std::size_t root = text.find(kRootSign);
  if (root == std::string_view::npos) return parse_number(text);
  const std::size_t sign = text.find_last_of("+-", root);
  if (text.starts_with('(') && text.ends_with(')'))
    return text[1] == '(' ? std::nullopt : sum_in(text.substr(1, text.size() - 2));
  if (sign == 0 || sign == std::string_view::npos) return term_in(text);
  const auto first = parse_number(text.substr(0, sign));
  const auto second = term_in(text.substr(sign));
  return first && second ? std::optional(*first + *second) : std::nullopt;
}

}  // namespace

std::string without_grouping(std::string_view cell) {
  std::string text(cell);
  const std::size_t last = cell.find_last_of(".,");
  if (last == std::string_view::npos) return text;
  const char mark = cell[last] == '.' ? ',' : '.';
  const std::size_t first = cell.find(mark);
  if (first == std::string_view::npos || (last - first) % 4 != 0) return text;
  for (std::size_t at = first; at < last; ++at) {
    if ((cell[at] == mark) != ((at - first) % 4 == 0)) return text;
  }
  std::erase(text, mark);
  return text;
}

std::optional<double> number_in(std::string_view cell, bool decimal_comma) {
  if (cell.ends_with(kDegreeSign)) cell.remove_suffix(kDegreeSign.size());
  std::string text = without_grouping(cell);
  if (decimal_comma) std::ranges::replace(text, ',', '.');
  const bool is_percent = text.ends_with('%');
  if (is_percent) text.pop_back();
  const std::size_t slash = text.find('/');
  const auto above = sum_in(std::string_view(text).substr(0, slash));
  const auto below =
      slash == std::string::npos ? 1 : sum_in(std::string_view(text).substr(slash + 1));
  return above && below ? std::optional(*above / *below / (is_percent ? 100 : 1)) : std::nullopt;
}

}  // namespace ifsfit
