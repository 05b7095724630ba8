#include "report/tables.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "report/markup.hpp"

namespace ifsfit {
namespace {

std::string joined(std::vector<std::string> row, std::string (*escaped)(std::string_view),
                   std::string_view between) {
  std::ranges::transform(row, row.begin(), escaped);
  return fmt::format("{}", fmt::join(row, between));
}

}  // namespace

std::string markdown_table(const TextTable& table) {
  std::string text;
  for (const auto& row : table) {
    text += fmt::format("| {} |\n", joined(row, markdown_text, " | "));
    if (&row == &table.front())
      text += fmt::format("| --- | {} |\n",
                          fmt::join(std::vector<std::string>(row.size() - 1, "---:"), " | "));
  }
  return text;
}

std::string latex_table(const TextTable& table) {
  std::string text =
      "\\begin{tabular}{l" + std::string(table.front().size() - 1, 'r') + "}\n\\hline\n";
  for (const auto& row : table)
    text +=
        joined(row, latex_text, " & ") + (&row == &table.front() ? " \\\\\n\\hline\n" : " \\\\\n");
  return text + "\\hline\n\\end{tabular}\n";
}

std::string html_table(const TextTable& table) {
  std::string rows;
  for (const auto& row : table) {
    const char* cell = &row == &table.front() ? "<th>" : "<td>";
    rows += fmt::format("<tr>{}{}\n", cell, joined(row, html_text, cell));
  }
  return "<div class=\"scroll\"><table>\n" + rows + "</table></div>\n";
}

}  // namespace ifsfit
