// The commands that test and time the back ends. They alone see past the public API.
#include <fmt/core.h>

#include "bench/cases.hpp"
#include "commands.hpp"
#include "console.hpp"
#include "devices/agreement.hpp"
#include "devices/factory.hpp"
#include "ifsfit/files.hpp"
#include "ifsfit/stopwatch.hpp"
#include "report/charts.hpp"

namespace ifsfit::cli {
namespace {

using Json = nlohmann::ordered_json;

/// Work is repeated for this long, and its quickest run counts: others were disturbed.
constexpr double kLeastSeconds = 0.5;

struct Contender {
  ComputeOptions choice;
  std::unique_ptr<Backend> backend;
};

/// `reference` first, `cpu` second, then each usable GPU.
std::vector<Contender> usable_backends() {
  std::vector<Contender> contenders;
  for (const Device& device : list_devices()) {
    if (device.problem.empty()) {
      contenders.push_back({device.choice, open_backend(device.choice)});
    } else {
      note("leaving out cuda: " + device.problem);
    }
  }
  return contenders;
}

/// One kind of work runs at its standard size, unless flags say otherwise; all of them, at several.
std::vector<BenchShape> shapes_for(const BenchKind& kind, const Arguments& arguments) {
  const BenchShape standard{.size = kind.usual_size};
  const auto values = [](bool applies, const std::vector<int>& given, int usual) {
    return applies && !given.empty() ? given : std::vector{usual};
  };
  const std::int64_t points = arguments.points > 0 ? arguments.points : standard.points;
  std::vector<BenchShape> shapes;
  for (const int population :
       values(kind.has_population, arguments.populations, standard.population)) {
    for (const int size :
         values(kind.has_size && kind.work != "descend", arguments.sizes, standard.size))
      shapes.push_back({population, size, points});
  }
  const bool sweeps = arguments.only.empty() && arguments.populations.empty() &&
                      arguments.sizes.empty() && kind.suits_reference;
  if (sweeps && kind.has_population)
    shapes.insert(shapes.end(), {{standard.population / 10, standard.size, points},
                                 {standard.population * 4, standard.size, points}});
  if (sweeps && kind.has_size)
    shapes.insert(shapes.end(), {{standard.population, standard.size / 2, points},
                                 {standard.population, standard.size * 2, points}});
  return shapes;
}

struct Timing {
  double seconds = std::numeric_limits<double>::infinity();
  std::string result;
};

Timing time_case(const BenchCase& bench, const Contender& contender) {
  show_progress(fmt::format("{} on {}", bench.work, contender.backend->name()));
  Timing timing;
  const Stopwatch total;
  // The first run uploads the target and makes the draws, so a short one never counts alone.
  for (int run = 0;
       total.seconds() < kLeastSeconds || (run < 3 && total.seconds() < 4 * kLeastSeconds); ++run) {
    const Stopwatch watch;
    timing.result = bench.run(*contender.backend, contender.choice);
    timing.seconds = std::min(timing.seconds, watch.seconds());
  }
  return timing;
}

Json compare_backends(const BenchKind& kind, const BenchShape& shape,
                      const std::vector<Contender>& contenders) {
  const BenchCase bench = make_bench_case(kind.work, shape);
  const std::size_t first = kind.suits_reference ? 0 : 1;
  std::vector<Timing> timings(first);
  for (std::size_t index = first; index < contenders.size(); ++index)
    timings.push_back(time_case(bench, contenders[index]));
  Json rows = Json::array();
  for (std::size_t index = first; index < contenders.size(); ++index) {
    const double seconds = timings[index].seconds;
    rows.push_back({{"work", bench.work},
                    {"backend", contenders[index].backend->name()},
                    {"per_second", bench.items / seconds},
                    {"unit", bench.unit},
                    {"population", shape.population},
                    {"size", shape.size},
                    {"seconds", seconds},
                    {"over_reference", first == 0 ? Json(timings[0].seconds / seconds) : Json()},
                    {"over_cpu", timings[1].seconds / seconds},
                    {"agrees", timings[index].result == timings[first].result},
                    {"hardware", contenders[index].backend->hardware()}});
  }
  return rows;
}

std::vector<std::string> cells_of(const BenchKind& kind, const Json& row) {
  const auto ratio = [&](const char* name) {
    return row[name].is_null() ? "-" : fmt::format("{:.2f}", row[name].get<double>());
  };
  return {kind.work,
          kind.has_population ? row["population"].dump() : "-",
          kind.has_size ? row["size"].dump() : "-",
          row["backend"],
          fmt::format("{:.3g} {}", row["per_second"].get<double>(), row["unit"].get<std::string>()),
          ratio("over_reference"),
          ratio("over_cpu"),
          row["agrees"] == true ? "yes" : "NO"};
}

void print_cells(const std::vector<std::string>& cells) {
  clear_progress();
  fmt::print("{:<9}{:>10}{:>6}  {:<10}{:>20}{:>13}{:>8}  {}\n", cells[0], cells[1], cells[2],
             cells[3], cells[4], cells[5], cells[6], cells[7]);
}

std::string bench_page(const std::vector<Contender>& contenders, const Json& results,
                       const TextTable& table) {
  const bool has_gpu = contenders.size() > 2;
  std::vector<std::string> paragraphs;
  for (const Contender& each : contenders)
    paragraphs.push_back(each.backend->name() + ": " + each.backend->hardware());
  paragraphs.emplace_back(
      "Every time was measured on this machine in one run, with transfers and launches. The ratios "
      "are calculated from those times.");
  if (!has_gpu)
    paragraphs.emplace_back("No GPU was usable, so the chart compares cpu with reference.");
  std::vector<Bar> bars;
  for (std::size_t index = 0; index < results.size(); ++index) {
    const Json& ratio = results[index][has_gpu ? "over_cpu" : "over_reference"];
    const std::vector<std::string>& cells = table[index + 1];
    if (cells[3] == (has_gpu ? "cuda" : "cpu") && !ratio.is_null())
      bars.push_back({cells[0] + (cells[1] == "-" ? "" : ", population " + cells[1]) +
                          (cells[2] == "-" ? "" : ", size " + cells[2]),
                      ratio.get<double>()});
  }
  return chart_page(
      "ifsfit " IFSFIT_VERSION " benchmark", paragraphs,
      ratio_chart(bars, has_gpu ? "Speed of the GPU over the CPU" : "Speed of cpu over reference"),
      table);
}

}  // namespace

std::vector<std::string> bench_kinds() {
  std::vector<std::string> names;
  for (const BenchKind& kind : ifsfit::bench_kinds()) names.push_back(kind.work);
  return names;
}

int devices_command(Arguments& arguments) {
  bool all_agree = true;
  for (const Device& device : list_devices()) {
    std::string text = device.problem.empty() ? device.hardware : "not usable: " + device.problem;
    if (arguments.check && device.problem.empty() &&
        device.choice.backend != BackendKind::kReference) {
      const auto work =
          first_disagreement(*open_backend(device.choice), *open_backend({BackendKind::kReference}),
                             Thoroughness::kFull);
      text += work ? "; DISAGREES with reference in " + *work : "; agrees with reference";
      all_agree &= !work;
    }
    fmt::print("{:<10} {}\n", device.name, text);
  }
  return all_agree ? kDone : kFailed;
}

int bench_command(Arguments& arguments) {
  if (!arguments.output.empty()) check_writable(arguments.output);
  const std::vector<Contender> contenders = usable_backends();
  TextTable table{
      {"work", "population", "size", "back end", "per second", "x reference", "x cpu", "agrees"}};
  if (!arguments.json) {
    for (const Contender& each : contenders)
      fmt::print("{:<10} {}\n", each.backend->name(), each.backend->hardware());
    fmt::print("\n");
    print_cells(table.front());
  }
  Json results = Json::array();
  for (const BenchKind& kind : ifsfit::bench_kinds()) {
    if (!arguments.only.empty() && arguments.only != kind.work) continue;
    for (const BenchShape& shape : shapes_for(kind, arguments)) {
      for (const Json& row : compare_backends(kind, shape, contenders)) {
        table.push_back(cells_of(kind, row));
        if (!arguments.json) print_cells(table.back());
        results.push_back(row);
      }
    }
  }
  const bool all_agree =
      std::ranges::all_of(results, [](const Json& row) { return row["agrees"] == true; });
  clear_progress();
  if (arguments.json) fmt::print("{}", json_object({{"results", results}, {"agree", all_agree}}));
  if (!arguments.output.empty())
    write_file(arguments.output, bench_page(contenders, results, table));
  if (!all_agree) throw Error("the back ends disagree");
  return kDone;
}

}  // namespace ifsfit::cli
