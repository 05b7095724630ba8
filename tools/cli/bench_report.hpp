// Timings as a table and as a chart. A row is one of the `results` of `bench --json`.
#pragma once

#include <nlohmann/json.hpp>

#include "report/charts.hpp"

namespace ifsfit::cli {

using Json = nlohmann::ordered_json;

std::vector<std::string> bench_heading();
std::vector<std::string> bench_cells(const Json& row);

/// The paragraphs come first. The chart sets the GPU against the CPU, or without one `cpu` against
/// `reference`.
std::string bench_page(const std::string& title, std::vector<std::string> paragraphs,
                       const Json& rows);

}  // namespace ifsfit::cli
