// A table of plain text in Markdown, LaTeX and HTML. Its first row is its heading, and its first
// column holds names.
#pragma once

#include <string>
#include <vector>

namespace ifsfit {

using TextTable = std::vector<std::vector<std::string>>;

std::string markdown_table(const TextTable& table);
std::string latex_table(const TextTable& table);
std::string html_table(const TextTable& table);

}  // namespace ifsfit
