#include "cpu/host_backends.hpp"

#include <fmt/core.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <fstream>
#include <utility>

#include "backend/draws.hpp"
#include "cpu/routines.hpp"
#include "ifsfit/text.hpp"

namespace ifsfit {
namespace {

std::string processor_name() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (line.starts_with("model name"))
      return std::string(trimmed(line.substr(line.find(':') + 1)));
  }
  return "unknown processor";
}

class HostBackend final : public Backend {
 public:
  enum class Threads { kOne, kAll };

  HostBackend(std::string name, Routines routines, Threads threads)
      : name_(std::move(name)), routines_(std::move(routines)), threads_(threads) {}

  std::string name() const override { return name_; }

  std::string hardware() const override {
    const int threads = threads_ == Threads::kOne ? 1 : tbb::this_task_arena::max_concurrency();
    return fmt::format("{}, {}, {} thread{}", processor_name(), routines_.instructions, threads,
                       threads == 1 ? "" : "s");
  }

  Scores score(const CanvasPtr& canvas, const CodeBatch& codes, const Walk& walk,
               ColorHits hits) override {
    const std::int16_t* draws = draws_.draws(walk).data();
    const std::size_t clusters = hits == ColorHits::kCount ? canvas->clusters : 0;
    Scores scores{std::vector<Counts>(codes.size()),
                  std::vector<std::uint32_t>(codes.maps.size() * clusters)};
    for_each(codes.size(), [&](std::size_t index) {
      std::uint32_t* own_hits =
          clusters > 0 ? &scores.hits[codes.offsets[index] * clusters] : nullptr;
      scores.counts[index] =
          routines_.score({canvas->grid, codes[index], walk, draws}, *canvas, own_hits);
    });
    return scores;
  }

  std::vector<Counts> score_copies(const CanvasPtr& canvas, std::span<const detail::FieldMap> maps,
                                   std::span<const detail::FieldPoint> points) override {
    std::vector<Counts> counts(maps.size());
    for_each(maps.size(), [&](std::size_t index) {
      counts[index] = routines_.score_copy(*canvas, maps[index], points);
    });
    return counts;
  }

  std::vector<Trace> trace(const Grid& grid, const CodeBatch& codes, const Walk& walk) override {
    const std::int16_t* draws = draws_.draws(walk).data();
    std::vector<Trace> traces(codes.size());
    for_each(codes.size(), [&](std::size_t index) {
      traces[index].resize(grid.cells());
      routines_.trace({grid, codes[index], walk, draws}, traces[index].data());
    });
    return traces;
  }

  std::vector<std::uint32_t> color_errors(std::span<const Color> palettes,
                                          std::span<const Color> wanted) override {
    std::vector<std::uint32_t> errors(palettes.size() / wanted.size());
    routines_.color_errors(palettes, wanted, errors.data());
    return errors;
  }

  std::vector<detail::Registered> register_maps(const CanvasPtr& canvas,
                                                const RegistrationBatch& batch) override {
    std::vector<detail::Registered> results(batch.starts.size());
    for_each(batch.first_goal.size(), [&](std::size_t group) {
      routines_.register_group(canvas->field(), batch, group, results.data());
    });
    return results;
  }

  std::vector<detail::DomainMatch> match(const MatchBatch& batch) override {
    const int ranges = batch.range_count();
    std::vector<detail::DomainMatch> matches(static_cast<std::size_t>(ranges) *
                                             detail::kMatchesPerRange);
    for_each(detail::divide_up(ranges, kRangesPerTask), [&](std::size_t task) {
      const int first = static_cast<int>(task) * kRangesPerTask;
      routines_.match(batch, first, std::min(kRangesPerTask, ranges - first), matches.data());
    });
    return matches;
  }

 private:
  template <class Work>
  void for_each(std::size_t count, const Work& work) const {
    if (threads_ == Threads::kAll)
      return tbb::parallel_for(std::size_t{0}, count, work, tbb::simple_partitioner());
    for (std::size_t index = 0; index < count; ++index) work(index);
  }

  std::string name_;
  Routines routines_;
  Threads threads_;
  DrawCache draws_;
};

}  // namespace

std::unique_ptr<Backend> make_reference_backend() {
  return std::make_unique<HostBackend>("reference", plain_routines(), HostBackend::Threads::kOne);
}

std::unique_ptr<Backend> make_cpu_backend() {
  return std::make_unique<HostBackend>("cpu", vector_routines(), HostBackend::Threads::kAll);
}

}  // namespace ifsfit
