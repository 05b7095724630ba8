// Puts users' text and our data into pages and tables, so that text stays text.
#pragma once

#include <map>
#include <string>
#include <string_view>

#include "ifsfit/model.hpp"

namespace ifsfit {

std::string html_text(std::string_view text);

/// A relative path as a link's target.
std::string url_path(std::string_view path);

/// Quoted, and with an apostrophe before anything that a spreadsheet would run as a formula.
std::string csv_text(std::string_view text);

std::string png_data_url(std::string_view png);

std::string hex_color(Color color);

/// Replaces each "{{name}}" in one pass, so that no value is searched for further names.
std::string fill_template(std::string_view page, const std::map<std::string, std::string>& values);

/// For a cell of a table.
std::string markdown_text(std::string_view text);
std::string latex_text(std::string_view text);

}  // namespace ifsfit
