// The commands that test and time the back ends. They alone see past the public API.
#include <fmt/core.h>

#include "bench/cases.hpp"
#include "commands.hpp"
#include "console.hpp"
#include "devices/agreement.hpp"
#include "devices/factory.hpp"
#include "report/records.hpp"

namespace ifsfit::cli {
namespace {

/// Work is repeated for this long, and its quickest run counts: others were disturbed.
constexpr double kLeastSeconds = 0.5;
constexpr int kRegistrationSize = 160;

using Backends = std::vector<std::unique_ptr<Backend>>;

/// `reference` first, `cpu` second, then each usable GPU.
Backends usable_backends(const std::function<void(const std::string&)>& on_unusable) {
  Backends backends;
  for (const ComputeOptions& choice : all_backend_choices()) {
    try {
      backends.push_back(open_backend(choice));
    } catch (const DeviceError& error) {
      on_unusable(error.what());
    }
  }
  return backends;
}

/// One kind of work runs at its standard size, unless flags say otherwise; all of them, at several.
std::vector<BenchShape> shapes_for(const std::string& work, const Arguments& arguments) {
  const BenchShape standard{.size = work == "register" ? kRegistrationSize : BenchShape().size};
  const bool sweeps =
      arguments.only.empty() && arguments.populations.empty() && arguments.sizes.empty();
  const bool has_population = work != "fit";
  const bool has_size = work != "color" && work != "match";
  const auto values = [](bool applies, const std::vector<int>& given, int usual) {
    return applies && !given.empty() ? given : std::vector{usual};
  };
  const std::int64_t points = arguments.points > 0 ? arguments.points : standard.points;
  std::vector<BenchShape> shapes;
  for (const int population : values(has_population, arguments.populations, standard.population)) {
    for (const int size : values(has_size, arguments.sizes, standard.size))
      shapes.push_back({population, size, points});
  }
  if (sweeps && has_population)
    shapes.insert(shapes.end(), {{standard.population / 10, standard.size, points},
                                 {standard.population * 4, standard.size, points}});
  if (sweeps && has_size)
    shapes.insert(shapes.end(), {{standard.population, standard.size / 2, points},
                                 {standard.population, standard.size * 2, points}});
  return shapes;
}

struct Timing {
  double seconds = kInfeasible;
  std::string result;
};

Timing time_case(const BenchCase& bench, Backend& backend) {
  Timing timing;
  const Stopwatch total;
  // The first run uploads the target and makes the draws, so a short one never counts alone.
  for (int run = 0;
       total.seconds() < kLeastSeconds || (run < 3 && total.seconds() < 4 * kLeastSeconds); ++run) {
    const Stopwatch watch;
    timing.result = bench.run(backend);
    timing.seconds = std::min(timing.seconds, watch.seconds());
  }
  return timing;
}

Record compare_backends(const BenchCase& bench, const BenchShape& shape, const Backends& backends) {
  std::vector<Timing> timings;
  for (const auto& backend : backends) {
    show_progress(fmt::format("{} on {}", bench.work, backend->name()));
    timings.push_back(time_case(bench, *backend));
  }
  Record rows = Record::array();
  for (std::size_t index = 0; index < backends.size(); ++index) {
    const double seconds = timings[index].seconds;
    rows.push_back({{"work", bench.work},
                    {"backend", backends[index]->name()},
                    {"per_second", bench.items / seconds},
                    {"unit", bench.unit},
                    {"population", shape.population},
                    {"size", shape.size},
                    {"seconds", seconds},
                    {"over_reference", timings[0].seconds / seconds},
                    {"over_cpu", timings[1].seconds / seconds},
                    {"agrees", timings[index].result == timings[0].result},
                    {"hardware", backends[index]->hardware()}});
  }
  return rows;
}

void print_row(const Record& row) {
  const std::string work = row["work"];
  const auto text = [&](const char* name, bool applies) {
    return applies ? row[name].dump() : "-";
  };
  clear_progress();
  fmt::print("{:<9}{:>10}{:>6}  {:<10}{:>10.3g} {:<9}{:>10.2f}{:>8.2f}  {}\n", work,
             text("population", work != "fit"), text("size", work != "color" && work != "match"),
             row["backend"].get<std::string>(), row["per_second"].get<double>(),
             row["unit"].get<std::string>(), row["over_reference"].get<double>(),
             row["over_cpu"].get<double>(), row["agrees"] == true ? "yes" : "NO");
}

}  // namespace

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
  const Backends backends =
      usable_backends([](const std::string& cause) { note("leaving out cuda: " + cause); });
  if (!arguments.json) {
    for (const auto& backend : backends)
      fmt::print("{:<10} {}\n", backend->name(), backend->hardware());
    fmt::print(
        "\nwork     population  size  back end  per second          x reference   x cpu  agrees\n");
  }
  Record results = Record::array();
  bool all_agree = true;
  for (const std::string work : {"score", "color", "register", "match", "fit"}) {
    if (!arguments.only.empty() && arguments.only != work) continue;
    for (const BenchShape& shape : shapes_for(work, arguments)) {
      for (const Record& row : compare_backends(make_bench_case(work, shape), shape, backends)) {
        if (!arguments.json) print_row(row);
        all_agree &= row["agrees"] == true;
        results.push_back(row);
      }
    }
  }
  clear_progress();
  if (arguments.json) fmt::print("{}", record_text({{"results", results}, {"agree", all_agree}}));
  if (!all_agree) throw Error("the back ends disagree");
  return kDone;
}

}  // namespace ifsfit::cli
