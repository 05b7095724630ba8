// Numbers as they stand in the cells of a table.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace ifsfit {

/// A number, a percentage, degrees, or a closed form such as 1/3 or (3-√5)/2.
std::optional<double> number_in(std::string_view cell, bool decimal_comma);

/// Without the marks between thousands, if a decimal mark of the other kind shows what they are.
std::string without_grouping(std::string_view cell);

}  // namespace ifsfit
