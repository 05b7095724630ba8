#include "cpu/host_backends.hpp"

#include <fmt/core.h>
#include <tbb/task_arena.h>

#include <fstream>
#include <utility>

#include "backend/draws.hpp"
#include "cpu/appraisal.hpp"
#include "cpu/rendering.hpp"
#include "cpu/routines.hpp"
#include "ifsfit/text.hpp"
#include "model/parallel.hpp"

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

/// Each thread keeps its memory from call to call. The content is whatever was left in it.
template <class T>
T* scratch(std::size_t count) {
  thread_local std::vector<T> memory;
  if (memory.size() < count) memory = std::vector<T>(count);
  return memory.data();
}

template <class Memory, class... Arguments>
Memory memory_for(const Arguments&... arguments) {
  detail::Workspace space(nullptr, 0,
                          scratch<detail::Octet>(detail::octets_for<Memory>(arguments...)));
  return Memory(space, arguments...);
}

class HostBackend final : public Backend {
 public:
  enum class Threads { kOne, kAll };

  HostBackend(std::string name, Routines routines, Threads threads)
      : name_(std::move(name)), routines_(std::move(routines)), threads_(threads) {}

  std::string name() const override { return name_; }

  std::string hardware() const override {
    const int threads = usable_threads();
    return fmt::format("{}, {}, {} thread{}", processor_name(), routines_.instructions, threads,
                       threads == 1 ? "" : "s");
  }

  Scores score(const CanvasPtr& canvas, const CodeBatch& codes, const Walk& walk,
               ColorHits hits) override {
    const Draws draws = draws_.draws(walk);
    const std::size_t clusters = hits == ColorHits::kCount ? canvas->clusters : 0;
    Scores scores{std::vector<Counts>(codes.size()),
                  std::vector<std::uint32_t>(codes.maps.size() * clusters)};
    for_each(codes.size(), [&](std::size_t index) {
      std::uint32_t* own_hits =
          clusters > 0 ? &scores.hits[codes.offsets[index] * clusters] : nullptr;
      scores.counts[index] =
          routines_.score(game_of(canvas->grid, codes, index, walk, *draws), *canvas, own_hits);
    });
    return scores;
  }

  std::vector<Counts> score_copies(const CanvasPtr& canvas, std::span<const detail::FieldMap> maps,
                                   std::span<const detail::FieldPoint> points, int group) override {
    std::vector<Counts> counts(maps.size() / group);
    for_each(counts.size(), [&](std::size_t index) {
      std::vector<std::uint32_t> collage(canvas->grid.words());
      for (const detail::FieldMap& map : maps.subspan(index * group, group))
        std::transform(collage.begin(), collage.end(), draw_copy(canvas->grid, map, points),
                       collage.begin(), std::bit_or());
      counts[index] = count_drawing(*canvas, collage.data());
    });
    return counts;
  }

  std::vector<Trace> trace(const Grid& grid, const CodeBatch& codes, const Walk& walk) override {
    const Draws draws = draws_.draws(walk);
    std::vector<Trace> traces(codes.size());
    for_each(codes.size(), [&](std::size_t index) {
      traces[index].resize(grid.cells());
      routines_.trace(game_of(grid, codes, index, walk, *draws), traces[index].data());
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

  std::vector<std::uint32_t> footprints(const ProbeFieldPtr& field,
                                        std::span<const detail::CopyRequest> copies) override {
    const detail::ProbeView view{field->canvas->bits(), field->points.data(), field->probes.data(),
                                 static_cast<int>(field->probes.size())};
    const int words = field->words();
    std::vector<std::uint32_t> results(copies.size() * (1 + words));
    for_each(copies.size(), [&](std::size_t index) {
      const detail::CopyRequest& copy = copies[index];
      const std::uint32_t* drawing =
          draw_copy(view.target.grid, copy.map,
                    std::span(field->points).subspan(copy.first_point, copy.points));
      std::uint32_t* own = &results[index * (1 + words)];
      own[0] = count_stray(*field->canvas, drawing);
      for (int word = 0; word < words; ++word)
        own[1 + word] = detail::covered_word(view, drawing, word * detail::kWordBits);
    });
    return results;
  }

  std::vector<std::uint32_t> missed_cells(const Grid& grid, const CodeBatch& codes,
                                          const Walk& walk,
                                          std::span<const std::int32_t> cells) override {
    const Draws draws = draws_.draws(walk);
    const auto count = static_cast<int>(cells.size());
    const int words = detail::divide_up(count, detail::kWordBits);
    std::vector<std::uint32_t> missed(codes.size() * words);
    for_each(codes.size(), [&](std::size_t index) {
      const std::uint32_t* owners = own_trace(game_of(grid, codes, index, walk, *draws));
      for (int word = 0; word < words; ++word)
        missed[index * words + word] =
            detail::missed_word(owners, cells.data(), count, word * detail::kWordBits);
    });
    return missed;
  }

  std::vector<detail::KernelMap> align(const CanvasPtr& canvas, const CodeBatch& codes,
                                       const Walk& walk,
                                       const detail::AlignmentPlan& plan) override {
    const Draws draws = draws_.draws(walk);
    CodeBatch aligned = codes;
    for_each(codes.size(), [&](std::size_t index) {
      for (int step = 0; step < plan.steps; ++step) {
        const detail::TraceView trace = trace_view(*canvas, aligned, index, walk, *draws);
        routines_.align_once(trace, plan, step,
                             memory_for<detail::AlignmentMemory>(trace.grid, plan, trace.count));
      }
    });
    return aligned.maps;
  }

  std::vector<detail::Weighing> weigh(const CanvasPtr& canvas, const CodeBatch& codes,
                                      const Walk& walk, const detail::WeighingPlan& plan) override {
    const Draws draws = draws_.draws(walk);
    CodeBatch own = codes;
    std::vector<detail::Weighing> results(codes.size());
    for_each(codes.size(), [&](std::size_t index) {
      const detail::TraceView trace = trace_view(*canvas, own, index, walk, *draws);
      routines_.weigh(trace, plan, memory_for<detail::WeighingMemory>(trace.count), results[index]);
    });
    return results;
  }

  Descents descend(const DensityFieldPtr& field, const DescentBatch& batch) override {
    const detail::DensityView target{field->grid, field->roots.data(), field->weights.data(),
                                     field->sources.data(),
                                     static_cast<int>(field->sources.size())};
    Descents found{batch.maps, std::vector<detail::Descended>(batch.size())};
    const int first_pause = batch.first_pause();
    for_each(batch.size(), [&](std::size_t index) {
      const std::uint32_t first = batch.offsets[index];
      const auto entries = static_cast<int>(batch.offsets[index + 1] - first);
      for (int steps = first_pause; true; ++steps) {
        routines_.descend(target, batch.plan,
                          memory_for<detail::DescentMemory>(target.grid, batch.plan.kind, entries),
                          &batch.maps[first], steps, &found.maps[first], found.results[index]);
        if (steps == batch.plan.steps) break;
        batch.on_pause();
      }
    });
    return found;
  }

  Likenesses liken(const LikenessFieldPtr& field, const LikenessBatch& batch) override {
    Likenesses found(batch);
    for_each(batch.size(), [&](std::size_t code) {
      routines_.liken(field->at(field->planes.data()), batch, code, found);
    });
    return found;
  }

  std::vector<detail::PatchSums> appraise(const DetailFieldPtr& field,
                                          const Sketch& sketch) override {
    if (sketch.game.size() == 0) return appraise_on_host(routines_, *field, sketch, nullptr);
    const Draws draws = draws_.draws(sketch.walk);
    return appraise_on_host(routines_, *field, sketch,
                            game_of({}, sketch.game, 0, sketch.walk, *draws).draws);
  }

  std::vector<detail::Peak> correlate(const CorrelationFieldPtr& field,
                                      std::span<const detail::ShiftSearch> searches) override {
    std::vector<detail::Peak> peaks(searches.size());
    for_each(searches.size(), [&](std::size_t index) {
      peaks[index] = routines_.correlate(*field, searches[index]);
    });
    return peaks;
  }

  std::vector<std::uint32_t> render(const RenderScene& scene, const Watch& watch) override {
    return render_on_host(scene, usable_threads(), routines_.walking, watch);
  }

  std::vector<std::uint32_t> paint(const PaintScene& scene, const Watch& watch) override {
    return paint_on_host(scene, watch);
  }

 private:
  int usable_threads() const {
    return threads_ == Threads::kOne ? 1 : tbb::this_task_arena::max_concurrency();
  }

  /// A ruled game's draws are valid until this thread makes another.
  Game game_of(const Grid& grid, const CodeBatch& codes, std::size_t index, const Walk& walk,
               const std::vector<std::int16_t>& draws) const {
    const Game plain{grid, codes[index], walk, draws.data()};
    if (codes.rules.empty()) return plain;
    auto* ruled = scratch<std::int16_t>(walk.points());
    routines_.follow_rule(plain, &codes.rules[codes.offsets[index]], ruled);
    return {grid, codes[index], walk, ruled};
  }

  const std::uint32_t* draw_copy(const Grid& grid, const detail::FieldMap& map,
                                 std::span<const detail::FieldPoint> points) const {
    auto* drawing = scratch<std::uint32_t>(grid.words() + 2);
    routines_.draw_copy(grid, map, points, drawing);
    return drawing;
  }

  /// Valid until this thread draws again.
  const std::uint32_t* own_trace(const Game& game) const {
    auto* owners = scratch<std::uint32_t>(game.grid.cells());
    std::fill_n(owners, game.grid.cells(), 0);
    routines_.trace(game, owners);
    return owners;
  }

  detail::TraceView trace_view(const Canvas& canvas, CodeBatch& codes, std::size_t index,
                               const Walk& walk, const std::vector<std::int16_t>& draws) const {
    const Game game = game_of(canvas.grid, codes, index, walk, draws);
    return {canvas.grid,
            walk,
            canvas.labels.data(),
            own_trace(game),
            &codes.maps[codes.offsets[index]],
            static_cast<int>(codes[index].size()),
            codes.rules.empty() ? nullptr : game.draws};
  }

  template <class Work>
  void for_each(std::size_t count, const Work& work) const {
    if (threads_ == Threads::kAll) return parallel_tasks(count, work);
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
