// Calculates what a card of 132 multiprocessors at 2.0 GHz would gain over 16 cores.
//   ifsfit_card_gain paper | digits | PICTURE
// `paper` is the paper's whole run on its fern, and `digits` a batch of 200, in which ten recur.
// Each fit runs to its end on one core, and its calls are then replayed for both machines. Nothing
// here is measured on a GPU. It assumes that:
// - a multiprocessor does as the simulated cycles below say. A game costs by its points, and any
//   other call stands to one core's time as its kind's benchmark does;
// - the items of a call are equally dear, and each has one core or at most one multiprocessor;
// - the card takes calls in turn, and starts one as soon as the last leaves multiprocessors free;
// - `auto` routes each call by its own rule, and the card opens in kSecondsBeforeGpu;
// - the host's own work for a fit takes one core, and 16 cores are each as quick as this one.
#include <fmt/core.h>

#include <map>
#include <queue>

#include "bench/cases.hpp"
#include "devices/auto_backend.hpp"
#include "devices/factory.hpp"
#include "devices/threads.hpp"
#include "search/pipeline.hpp"

namespace ifsfit {
namespace {

constexpr std::size_t kCores = 16;
constexpr double kMultiprocessors = 132;
constexpr double kCyclesPerSecond = 2.0e9;
constexpr double kAmpleSeconds = 1e6;  // The schedule, not this machine's speed, ends a fit.
constexpr int kBatchFits = 200, kDifferentDigits = 10;

/// Of `ifsfit bench --only WORK` on one simulated multiprocessor with sm_80 code.
struct Simulated {
  std::string work;
  double cycles_of_one, cycles_of_eight;  ///< For such populations.
};
const std::vector<Simulated> kSimulated{
    {"descend", 0.747e6, 2.68e6},    {"tribes", 2.65e6, 10.8e6},
    {"attractor", 1.56e6, 13.7e6},   {"align", 1.74e6, 9.78e6},
    {"score", 0.602e6, 4.79e6},      {"register", 0.217e6, 1.48e6},
    {"appraise", 2.41e6, 2.41e6},    {"compare", 4.10e6, 4.10e6},
    {"correlate", 12.7e6, 75e6},     {"escape", 8.80e6, 67.3e6},
    {"preimages", 0.030e6, 0.407e6}, {"liken", 0, 9.10e6}};  // It is one code, of any width.
/// Of a round of a likeness: the gaps between its seven launches, and the block that deals.
constexpr double kSecondsBetweenPasses = 7 * 3e-6, kDealingCyclesPerMap = 14;

/// The benchmark that is most like the call.
std::string benchmark_for(const AnyOrder& order) {
  if (const auto* descent = std::get_if<Order<DescendCall>>(&order)) {
    constexpr int kMostMapsOfFew = 6;
    const DescentBatch& batch = descent->call.batch;
    if (batch.plan.kind != detail::ModelKind::kCollage) return "attractor";
    return longest_code(batch.offsets) > kMostMapsOfFew ? "tribes" : "descend";
  }
  static const std::map<std::string_view, std::string> kByName{
      {ScoreCall::kName, "score"},       {CopiesCall::kName, "score"},
      {RenderCall::kName, "score"},      {AlignCall::kName, "align"},
      {WeighCall::kName, "align"},       {RegisterCall::kName, "register"},
      {AppraiseCall::kName, "appraise"}, {PaintCall::kName, "compare"},
      {CompareCall::kName, "compare"},   {CorrelateCall::kName, "correlate"},
      {LikenCall::kName, "liken"},       {EscapeCall::kName, "escape"},
      {PreimageCall::kName, "preimages"}};
  return kByName.at(name_of(order));
}

/// A multiprocessor's seconds for an item: if it has no other, and if it is full.
struct Pace {
  double alone, in_company;
};

struct TimedCall {
  CallSize size;
  double host_before;  ///< Seconds since the last call.
  double core;         ///< Seconds on one core.
  Pace card;
  double card_waits = 0;  ///< Seconds in which it is all but idle.
};
using Calls = std::vector<TimedCall>;

class Recorder final : public Backend {
 public:
  Recorder() {
    for (const auto& [work, one, eight] : kSimulated)
      paces_per_core_[work] = {one / kCyclesPerSecond / seconds_on_a_core(work, 1),
                               eight / kCyclesPerSecond / seconds_on_a_core(work, 8)};
  }

  std::string name() const override { return cpu_->name(); }
  std::string hardware() const override { return cpu_->hardware(); }
  std::size_t codes_to_fill() const override {
    return 8 * static_cast<std::size_t>(kMultiprocessors);
  }

  void serve(const AnyOrder& order) override {
    const double host = since_call_.seconds();
    const Stopwatch watch;
    cpu_->serve(order);
    const double core = watch.seconds();
    TimedCall& timed =
        calls_.emplace_back(TimedCall{size_of(order), host, core, pace_of(order, core)});
    if (const auto* likening = std::get_if<Order<LikenCall>>(&order)) {
      // Its strokes are shared out, and not only its codes.
      const LikenessBatch& batch = likening->call.batch;
      const int strokes = detail::divide_up(batch.plan.steps, detail::kStrokeSteps);
      timed.size.items *= strokes;
      timed.card = {0, timed.card.in_company / strokes};
      timed.card_waits =
          batch.plan.rounds *
          (kSecondsBetweenPasses + batch.maps_each * kDealingCyclesPerMap / kCyclesPerSecond);
    }
    since_call_ = {};
  }

  /// The last entry is no call, and holds the host's time after all of them.
  Calls record(const FitCase& fit) {
    since_call_ = {};
    const FitRecord done = run_fit(examine(fit.picture, fit.options), fit.options, *this);
    calls_.push_back({{1, 0, 0}, since_call_.seconds(), 0, {0, 0}});
    fmt::print("{:.1f} s on one core, IoU {:.3f}, {} calls in {} iterations\n", done.result.seconds,
               done.result.measures.iou, calls_.size() - 1, done.iterations);
    for (const auto& [phase, seconds, in_calls] : done.stages) {
      if (phase == "swarm")
        fmt::print("the host's share of the swarm's time: {:.2f}%\n",
                   100 * (1 - in_calls / seconds));
    }
    return std::exchange(calls_, {});
  }

 private:
  double seconds_on_a_core(const std::string& work, int population) {
    constexpr int kRuns = 7;
    const BenchCase bench = make_bench_case(work, {population, bench_kind(work).usual_size});
    double least = kAmpleSeconds;
    for (int run = 0; run < kRuns; ++run) {
      const Stopwatch watch;
      bench.run(*cpu_, {});
      least = std::min(least, watch.seconds());
    }
    return least;
  }

  Pace pace_of(const AnyOrder& order, double core) const {
    if (const auto* games = std::get_if<Order<ScoreCall>>(&order)) {
      const double seconds =
          std::ranges::find(kSimulated, "score", &Simulated::work)->cycles_of_one /
          kCyclesPerSecond * games->call.walk.points() / static_cast<double>(BenchShape().points);
      return {seconds, seconds};
    }
    const double each = core / std::max(1.0, static_cast<double>(size_of(order).items));
    const auto [alone, in_company] = paces_per_core_.at(benchmark_for(order));
    return {each * alone, each * in_company};
  }

  std::shared_ptr<Backend> cpu_ = open_backend({BackendKind::kCpu});
  std::map<std::string, Pace> paces_per_core_;
  Stopwatch since_call_;
  Calls calls_;
};

/// Sixteen cores, shared evenly among workers as `batch` shares them, and perhaps a card.
class Machine {
 public:
  Machine(std::size_t workers, bool has_card)
      : threads_(kCores / workers),
        patience_(workers, has_card ? kSecondsBeforeGpu : kInfeasible) {}

  /// Until so many fits have ended. The recorded ones recur.
  double seconds_for(const std::vector<Calls>& fits, std::size_t count) {
    // When a worker makes its next call; that worker; its fit; and the call's number.
    using Turn = std::tuple<double, std::size_t, std::size_t, std::size_t>;
    std::priority_queue<Turn, std::vector<Turn>, std::greater<>> turns;
    std::size_t begun = 0;
    for (; begun < patience_.size(); ++begun) turns.emplace(0, begun, begun, 0);
    double end = 0;
    while (!turns.empty()) {
      const auto [now, worker, fit, step] = turns.top();
      turns.pop();
      const Calls& calls = fits[fit % fits.size()];
      end = now;
      if (step < calls.size()) {
        const double next = step + 1 < calls.size() ? calls[step + 1].host_before : 0;
        const double start = now + (step == 0 ? calls[step].host_before : 0);
        turns.emplace(end_of(calls[step], start, worker) + next, worker, fit, step + 1);
      } else if (begun < count) {
        turns.emplace(now, worker, begun++, 0);
      }
    }
    return end;
  }

 private:
  double end_of(const TimedCall& call, double now, std::size_t worker) {
    const double expected = seconds_on_cpu(call.size, threads_);
    patience_[worker] -= expected;
    const bool has_asked = patience_[worker] <= 0;
    if (has_asked) opens_at_ = std::min(opens_at_, now + kSecondsBeforeGpu);
    if (has_asked && expected > kSecondsWorthWaiting) now = std::max(now, opens_at_);
    const double items = std::max(1.0, static_cast<double>(call.size.items));
    if (!has_asked || now < opens_at_ || expected <= kLeastSecondsForGpu)
      return now + call.core / items * std::ceil(items / static_cast<double>(threads_));
    const double start = std::max(now, card_is_free_);
    card_is_free_ = start + items * call.card.in_company / kMultiprocessors;
    return kTripWork + call.card_waits + start +
           std::max(call.card.alone, call.card.in_company * std::ceil(items / kMultiprocessors));
  }

  std::size_t threads_;
  std::vector<double> patience_;  ///< Of each worker's `auto`.
  double opens_at_ = kInfeasible, card_is_free_ = 0;
};

std::vector<FitCase> cases_for(const std::string& work, std::optional<MapRange> maps) {
  if (work == "digits") {
    std::vector<FitCase> digits;
    for (int number = 0; number < kDifferentDigits; ++number)
      digits.emplace_back(make_fit_case(work, {.size = bench_kind(work).usual_size}, number))
          .options.effort = 1;
    return digits;
  }
  if (work == "paper") return {{make_fit_case(work, {}, 0).picture, {.preset = Preset::kPaper}}};
  return {{load_picture(work), {.time_limit = kAmpleSeconds, .maps = maps}}};
}

void report(const std::string& work, std::optional<MapRange> maps) {
  Recorder recorder;
  std::vector<Calls> fits;
  for (const FitCase& fit : cases_for(work, maps)) fits.push_back(recorder.record(fit));
  const auto seconds = [&](bool has_card) {
    return fits.size() > 1 ? Machine(kCores, has_card).seconds_for(fits, kBatchFits)
                           : Machine(1, has_card).seconds_for(fits, 1);
  };
  fmt::print("calculated: {:.2f} s on 16 cores, {:.2f} s with the card, a gain of {:.1f}\n",
             seconds(false), seconds(true), seconds(false) / seconds(true));
}

}  // namespace
}  // namespace ifsfit

int main(int count, char** words) {
  try {
    if (count != 2 && count != 3)
      throw ifsfit::InputError("usage: ifsfit_card_gain paper | digits | PICTURE [MAPS]");
    std::optional<ifsfit::MapRange> maps;
    if (count == 3) maps = {std::stoi(words[2]), std::stoi(words[2])};
    ifsfit::with_threads(1, [&] { ifsfit::report(words[1], maps); });
    return 0;
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\n", error.what());
    return 2;
  }
}
