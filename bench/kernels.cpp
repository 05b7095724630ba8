// Google Benchmark cases for each kind of work on each usable back end. Names read
// work/back end/threads/population/points.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include "bench/cases.hpp"
#include "devices/factory.hpp"
#include "devices/threads.hpp"
#include "ifsfit/error.hpp"

namespace ifsfit {
namespace {

void add_case(const std::string& work, const BenchShape& shape,
              const std::shared_ptr<Backend>& backend, int threads) {
  const std::string name = fmt::format("{}/{}/threads:{}/population:{}/points:{}", work,
                                       backend->name(), threads, shape.population, shape.points);
  const auto run = [=](benchmark::State& state) {
    const BenchCase bench = make_bench_case(work, shape);
    with_threads(threads, [&] {
      bench.run(*backend, {});  // Uploads the target and makes the draws.
      for ([[maybe_unused]] auto iteration : state)
        benchmark::DoNotOptimize(bench.run(*backend, {}));
    });
    state.counters[bench.unit] =
        benchmark::Counter(bench.items, benchmark::Counter::kIsIterationInvariantRate);
  };
  benchmark::RegisterBenchmark(name.c_str(), run)->UseRealTime()->Unit(benchmark::kMillisecond);
}

void add_cases(const ComputeOptions& choice) {
  const std::shared_ptr<Backend> backend = open_backend(choice);
  add_case("score", {}, backend, 1);
  add_case("color", {}, backend, 1);
  add_case("register", {.size = 160}, backend, 1);
  add_case("match", {}, backend, 1);
  add_case("render", {}, backend, 1);
  add_case("ruled", {}, backend, 1);
  add_case("correlate", {}, backend, 1);
  add_case("escape", {.size = 170}, backend, 1);
  add_case("align", {.size = 300}, backend, 1);
  add_case("descend", {.size = 18}, backend, 1);
  add_case("attractor", {.size = 18}, backend, 1);
  if (choice.backend == BackendKind::kReference) return;
  if (choice.backend == BackendKind::kCpu) {
    add_case("score", {}, backend, 2);
    add_case("descend", {.size = 18}, backend, 2);
  }
  add_case("score", {.population = 1000}, backend, 1);
  add_case("score", {.points = 10'000'000}, backend, 1);
}

}  // namespace
}  // namespace ifsfit

int main(int count, char** words) {
  for (const ifsfit::ComputeOptions& choice : ifsfit::all_backend_choices()) {
    try {
      ifsfit::add_cases(choice);
    } catch (const ifsfit::DeviceError& error) {
      fmt::print(stderr, "leaving out cuda: {}\n", error.what());
    }
  }
  benchmark::Initialize(&count, words);
  benchmark::RunSpecifiedBenchmarks();
  return 0;
}
