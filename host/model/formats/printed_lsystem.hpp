// L-systems as books, encyclopaedias and `fit` print them; docs/formats.md has the rules.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ifsfit/lsystem.hpp"

namespace ifsfit {

/// Every arrow becomes "=", every dash "-", and each production stands on a line of its own.
std::vector<std::string> plain_statements(std::string_view line);

/// It has a line that gives an axiom.
bool is_printed_lsystem(std::string_view text);

/// In Fractint's commands. `warn` is told of each guess.
LSystem parse_printed_lsystem(std::string_view text, const Warn& warn);

}  // namespace ifsfit
