// The commands that test and time the back ends. They alone see past the public API.
#include <fmt/format.h>

#include "bench/cases.hpp"
#include "bench_report.hpp"
#include "commands.hpp"
#include "console.hpp"
#include "devices/agreement.hpp"
#include "devices/factory.hpp"
#include "devices/threads.hpp"
#include "ifsfit/files.hpp"
#include "ifsfit/stopwatch.hpp"

namespace ifsfit::cli {
namespace {

/// Work is repeated for this long, and its quickest run counts: others were disturbed.
constexpr double kLeastSeconds = 0.5;
constexpr double kQuickSeconds = 0.1;
/// The first run uploads the target and makes the draws, so a short one never counts alone.
constexpr int kLeastRuns = 3;
constexpr double kLongRun = 4;  ///< Times the least time.

struct Contender {
  ComputeOptions choice;
  std::shared_ptr<Backend> backend;
};

struct Trial {
  const BenchKind* kind;
  BenchShape shape;
};

void require_gpu(const std::vector<Device>& devices) {
  for (const Device& device : devices) {
    if (!device.problem.empty()) throw DeviceError("a GPU is required, but " + device.problem);
  }
}

/// `reference` first, `cpu` second, then each usable GPU.
std::vector<Contender> usable_backends(const Arguments& arguments) {
  const std::vector<Device> devices = list_devices();
  if (arguments.requires_gpu) require_gpu(devices);
  std::vector<Contender> contenders;
  for (const Device& device : devices) {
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
                      arguments.sizes.empty() && !arguments.quick && !kind.is_fit();
  if (sweeps && kind.has_population)
    shapes.insert(shapes.end(), {{standard.population / 10, standard.size, points},
                                 {standard.population * 4, standard.size, points}});
  if (sweeps && kind.has_size)
    shapes.insert(shapes.end(), {{standard.population, standard.size / 2, points},
                                 {standard.population, standard.size * 2, points}});
  return shapes;
}

class Bench {
 public:
  explicit Bench(const Arguments& arguments)
      : contenders_(usable_backends(arguments)), is_quick_(arguments.quick) {}

  std::vector<std::string> hardware() const {
    std::vector<std::string> lines;
    for (const Contender& each : contenders_)
      lines.push_back(each.backend->name() + ": " + each.backend->hardware());
    return lines;
  }

  /// A GPU is taken to be as quick as the CPU.
  double expected_seconds(const Trial& trial) const {
    const BenchKind& kind = *trial.kind;
    const BenchShape usual{.size = kind.usual_size};
    const double scale = static_cast<double>(trial.shape.population) / usual.population *
                         trial.shape.size / usual.size;
    const auto repeated = [&](double once) {
      return std::max(
          {least_seconds(), once, std::min(kLeastRuns * once, kLongRun * least_seconds())});
    };
    return (first_for(kind) == 0 ? repeated(scale * kind.reference_seconds) : 0) +
           repeated(scale * kind.core_seconds / std::sqrt(thread_count(0))) *
               static_cast<double>(contenders_.size() - 1);
  }

  /// A row for each back end, or none after Ctrl-C.
  Json compare(const Trial& trial) const {
    const BenchCase bench = make_bench_case(trial.kind->work, trial.shape, &stop_);
    const std::size_t first = first_for(*trial.kind);
    std::vector<Timing> timings(first);
    for (std::size_t index = first; index < contenders_.size(); ++index)
      timings.push_back(time_case(bench, contenders_[index]));
    const bool is_alone = first + 1 == contenders_.size();
    Json rows = Json::array();
    for (std::size_t index = first; index < contenders_.size() && !stop_; ++index) {
      const double seconds = timings[index].seconds;
      rows.push_back(
          {{"work", bench.work},
           {"backend", contenders_[index].backend->name()},
           {"per_second", bench.items / seconds},
           {"unit", bench.unit},
           {"population", trial.shape.population},
           {"size", trial.shape.size},
           {"seconds", seconds},
           {"over_reference", first == 0 ? Json(timings[0].seconds / seconds) : Json()},
           {"over_cpu", timings[1].seconds / seconds},
           {"agrees", is_alone ? Json() : Json(timings[index].result == timings[first].result)},
           {"hardware", contenders_[index].backend->hardware()}});
    }
    return rows;
  }

  bool is_stopped() const { return stop_; }

 private:
  struct Timing {
    double seconds = std::numeric_limits<double>::infinity();
    std::string result;
  };

  double least_seconds() const { return is_quick_ ? kQuickSeconds : kLeastSeconds; }
  std::size_t first_for(const BenchKind& kind) const {
    return is_quick_ || kind.reference_seconds == 0 ? 1 : 0;
  }

  Timing time_case(const BenchCase& bench, const Contender& contender) const {
    show_progress(fmt::format("{} on {}", bench.work, contender.backend->name()));
    Timing timing;
    const Stopwatch total;
    for (int run = 0;
         !stop_ && total.seconds() < least_seconds() * (run < kLeastRuns ? kLongRun : 1); ++run) {
      const Stopwatch watch;
      timing.result = bench.run(*contender.backend, contender.choice);
      timing.seconds = std::min(timing.seconds, watch.seconds());
    }
    return timing;
  }

  std::vector<Contender> contenders_;
  bool is_quick_;
  const std::atomic<bool>& stop_ = catch_interrupts();
};

void print_cells(const std::vector<std::string>& cells) {
  clear_progress();
  fmt::print("{:<13}{:>10}{:>6}  {:<10}{:>20}{:>13}{:>8}  {}\n", cells[0], cells[1], cells[2],
             cells[3], cells[4], cells[5], cells[6], cells[7]);
}

}  // namespace

std::vector<std::string> bench_kinds() {
  std::vector<std::string> names;
  for (const BenchKind& kind : ifsfit::bench_kinds()) names.push_back(kind.work);
  return names;
}

int devices_command(Arguments& arguments) {
  const std::vector<Device> devices = list_devices();
  if (arguments.requires_gpu) require_gpu(devices);
  bool all_agree = true;
  Json rows = Json::array();
  for (const Device& device : devices) {
    Json row{{"name", device.name}, {"hardware", device.hardware}, {"problem", device.problem}};
    std::string text = device.problem.empty() ? device.hardware : "not usable: " + device.problem;
    if (arguments.check && device.problem.empty() &&
        device.choice.backend != BackendKind::kReference) {
      const auto work =
          first_disagreement(*open_backend(device.choice), *open_backend({BackendKind::kReference}),
                             arguments.quick ? Thoroughness::kQuick : Thoroughness::kFull);
      text += work ? "; DISAGREES with reference in " + *work : "; agrees with reference";
      row["agrees"] = !work;
      all_agree &= !work;
    }
    rows.push_back(row);
    if (!arguments.json) fmt::print("{:<10} {}\n", device.name, text);
  }
  if (arguments.json) fmt::print("{}", json_object({{"devices", rows}}));
  return all_agree ? kDone : kFailed;
}

int bench_command(Arguments& arguments) {
  if (!arguments.output.empty()) check_writable(arguments.output);
  const Bench bench(arguments);
  std::vector<Trial> trials;
  double seconds = 0;
  for (const BenchKind& kind : ifsfit::bench_kinds()) {
    if (arguments.only.empty() ? arguments.quick && kind.is_fit() && kind.work != "fit"
                               : arguments.only != kind.work)
      continue;
    for (const BenchShape& shape : shapes_for(kind, arguments))
      seconds += bench.expected_seconds(trials.emplace_back(Trial{&kind, shape}));
  }
  note(fmt::format("this takes about {:.0f} s; Ctrl-C keeps what is done", std::ceil(seconds)));
  if (!arguments.json) {
    fmt::print("{}\n\n", fmt::join(bench.hardware(), "\n"));
    print_cells(bench_heading());
  }
  Json results = Json::array();
  for (const Trial& trial : trials) {
    if (bench.is_stopped()) break;
    for (const Json& row : bench.compare(trial)) {
      if (!arguments.json) print_cells(bench_cells(row));
      results.push_back(row);
    }
    if (!arguments.output.empty())
      write_file(arguments.output, bench_page("benchmark", bench.hardware(), results));
  }
  const auto any_says = [&](bool agrees) {
    return std::ranges::any_of(results, [&](const Json& row) { return row["agrees"] == agrees; });
  };
  const Json agree = any_says(false) || any_says(true) ? Json(!any_says(false)) : Json();
  clear_progress();
  if (arguments.json) fmt::print("{}", json_object({{"results", results}, {"agree", agree}}));
  if (agree == false) throw Error("the back ends disagree");
  return bench.is_stopped() ? kInterrupted : kDone;
}

}  // namespace ifsfit::cli
