#include "bench_report.hpp"

#include <fmt/core.h>

#include "bench/cases.hpp"

namespace ifsfit::cli {

std::vector<std::string> bench_heading() {
  return {"work", "population", "size", "back end", "per second", "x reference", "x cpu", "agrees"};
}

std::vector<std::string> bench_cells(const Json& row) {
  const BenchKind& kind = bench_kind(row.at("work").get<std::string>());
  const auto ratio = [&](const char* name) {
    return row.at(name).is_null() ? "-" : fmt::format("{:.2f}", row[name].get<double>());
  };
  return {kind.work,
          kind.has_population ? row.at("population").dump() : "-",
          kind.has_size ? row.at("size").dump() : "-",
          row.at("backend"),
          fmt::format("{:.3g} {}", row.at("per_second").get<double>(),
                      row.at("unit").get<std::string>()),
          ratio("over_reference"),
          ratio("over_cpu"),
          row.at("agrees").is_null() ? "-" : (row["agrees"] == true ? "yes" : "NO")};
}

std::string bench_page(const std::string& title, std::vector<std::string> paragraphs,
                       const Json& rows) {
  const bool has_gpu =
      std::ranges::any_of(rows, [](const Json& row) { return row.at("backend") == "cuda"; });
  if (!rows.empty()) {
    paragraphs.emplace_back(
        "Every time was measured on this machine in one run, with transfers and launches. The "
        "ratios "
        "are calculated from those times.");
    if (!has_gpu)
      paragraphs.emplace_back("No GPU was timed, so the chart compares cpu with reference.");
  }
  TextTable table{bench_heading()};
  std::vector<Bar> bars;
  for (const Json& row : rows) {
    const std::vector<std::string>& cells = table.emplace_back(bench_cells(row));
    const Json& ratio = row[has_gpu ? "over_cpu" : "over_reference"];
    if (row["backend"] == (has_gpu ? "cuda" : "cpu") && !ratio.is_null())
      bars.push_back({cells[0] + (cells[1] == "-" ? "" : ", population " + cells[1]) +
                          (cells[2] == "-" ? "" : ", size " + cells[2]),
                      ratio.get<double>()});
  }
  const char* label = has_gpu ? "Speed of the GPU over the CPU" : "Speed of cpu over reference";
  return chart_page("ifsfit " IFSFIT_VERSION " " + title, paragraphs,
                    bars.empty() ? "" : ratio_chart(bars, label),
                    rows.empty() ? TextTable() : table);
}

}  // namespace ifsfit::cli
