// Calculates what a card of 128 multiprocessors would gain over 16 cores on one fit.
//   ifsfit_card_gain PICTURE [MAPS]
// The fit runs to its end on one core, and each of its calls is then priced for both. Nothing here
// is measured on a GPU. It assumes that:
// - a multiprocessor at 2.6 GHz does as the simulated cycles below say, and every call of a kind
//   stands to one core's time as that kind's benchmark does;
// - the items of a call are equally dear, and each has one core or at most one multiprocessor;
// - a trip to the card costs 60 microseconds, and `auto` takes whichever is quicker;
// - the host's own work takes one core, and no two steps overlap, on either machine.
#include <fmt/core.h>

#include <map>

#include "bench/cases.hpp"
#include "devices/factory.hpp"
#include "devices/threads.hpp"
#include "search/pipeline.hpp"

namespace ifsfit {
namespace {

constexpr double kCores = 16;
constexpr double kMultiprocessors = 128;
constexpr double kCyclesPerSecond = 2.6e9;
constexpr double kTripSeconds = 60e-6;
constexpr double kAmpleSeconds = 3600;  // The schedule, not this machine's speed, ends the fit.

/// Of `ifsfit bench --only WORK` on one simulated multiprocessor with sm_80 code.
struct Simulated {
  std::string work;
  double cycles_of_one, cycles_of_eight;  ///< For such populations.
  std::vector<std::string_view> calls;    ///< That it stands for.
};
const std::vector<Simulated> kSimulated{
    {"descend", 0.745e6, 2.67e6, {"collage"}},
    {"attractor", 1.59e6, 13.9e6, {DescendCall::kName}},
    {"align", 1.74e6, 9.79e6, {AlignCall::kName, WeighCall::kName}},
    {"score", 0.602e6, 4.79e6, {ScoreCall::kName, CopiesCall::kName, RenderCall::kName}},
    {"register", 0.209e6, 1.48e6, {RegisterCall::kName}},
    {"appraise", 2.3e6, 2.3e6, {AppraiseCall::kName, PaintCall::kName}},
    // Its block fills a multiprocessor, so eight go one after another.
    {"liken", 2.33e6, 8 * 2.33e6, {LikenCall::kName}},
    {"correlate", 12.5e6, 75e6, {CorrelateCall::kName}}};

/// A multiprocessor's time for an item, as a share of one core's.
struct Pace {
  double alone, in_company;
};

double seconds_on_a_core(const std::string& work, int population, Backend& cpu) {
  constexpr int kRuns = 7;
  const int size = bench_kind(work).usual_size;
  const BenchCase bench = make_bench_case(work, {population, size});
  double least = kAmpleSeconds;
  for (int run = 0; run < kRuns; ++run) {
    const Stopwatch watch;
    bench.run(cpu, {});
    least = std::min(least, watch.seconds());
  }
  return least;
}

struct Seconds {
  double core = 0, cores = 0, card = 0;
  double items = 0;  ///< Weighed by `core`.
};

class Priced final : public Backend {
 public:
  Priced() {
    for (const Simulated& each : kSimulated) {
      const Pace pace{
          each.cycles_of_one / kCyclesPerSecond / seconds_on_a_core(each.work, 1, *cpu_),
          each.cycles_of_eight / kCyclesPerSecond / seconds_on_a_core(each.work, 8, *cpu_)};
      for (const std::string_view call : each.calls) paces_[call] = pace;
    }
  }

  std::string name() const override { return cpu_->name(); }
  std::string hardware() const override { return cpu_->hardware(); }
  std::size_t codes_to_fill() const override {
    return 8 * static_cast<std::size_t>(kMultiprocessors);
  }

  void serve(const AnyOrder& order) override {
    const CallSize size = size_of(order);
    const auto* descent = std::get_if<Order<DescendCall>>(&order);
    const bool is_collage =
        descent != nullptr && descent->call.batch.plan.kind == detail::ModelKind::kCollage;
    const std::string_view kind = is_collage ? "collage" : name_of(order);
    const Stopwatch watch;
    cpu_->serve(order);
    const double core = watch.seconds();
    const double items = std::max(1.0, static_cast<double>(size.items));
    const Pace pace = paces_.at(kind);
    const double cores = core / items * std::ceil(items / kCores);
    const double card =
        kTripSeconds +
        core / items * std::max(pace.alone, pace.in_company * std::ceil(items / kMultiprocessors));
    for (Seconds* sum : {&by_kind[kind], &all})
      *sum = {sum->core + core, sum->cores + cores, sum->card + std::min(cores, card),
              sum->items + core * items};
  }

  std::map<std::string_view, Seconds> by_kind;
  Seconds all;

 private:
  std::shared_ptr<Backend> cpu_ = open_backend({BackendKind::kCpu});
  std::map<std::string_view, Pace> paces_;
};

void report(const std::string& picture, std::optional<int> maps) {
  Priced backend;
  FitOptions options{.time_limit = kAmpleSeconds};
  if (maps) options.maps = {*maps, *maps};
  const FitResult result =
      run_fit(examine(load_picture(picture), options), options, backend).result;
  const double host = result.seconds - backend.all.core;
  fmt::print("seconds        one core  16 cores  with the card  items in a call\n");
  for (const auto& [kind, sum] : backend.by_kind)
    fmt::print("{:14} {:8.2f} {:9.3f} {:14.3f} {:16.0f}\n", kind, sum.core, sum.cores, sum.card,
               sum.items / sum.core);
  fmt::print("{0:14} {1:8.2f} {1:9.3f} {1:14.3f}\n", "host", host);
  fmt::print("IoU {:.3f}; {:.1f}% in calls; calculated gain {:.1f}, and {:.1f} within the calls\n",
             result.measures.iou, 100 * backend.all.core / result.seconds,
             (host + backend.all.cores) / (host + backend.all.card),
             backend.all.cores / backend.all.card);
}

}  // namespace
}  // namespace ifsfit

int main(int count, char** words) {
  try {
    if (count < 2) throw ifsfit::InputError("usage: ifsfit_card_gain PICTURE [MAPS]");
    ifsfit::with_threads(1, [&] {
      ifsfit::report(words[1], count > 2 ? std::optional(std::stoi(words[2])) : std::nullopt);
    });
    return 0;
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 2;
  }
}
