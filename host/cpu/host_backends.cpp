#include "cpu/host_backends.hpp"

#include <fmt/core.h>
#include <tbb/task_arena.h>

#include <fstream>
#include <utility>

#include "backend/draws.hpp"
#include "cpu/appraisal.hpp"
#include "cpu/cloning.hpp"
#include "cpu/likening.hpp"
#include "cpu/painting.hpp"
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

IFSFIT_CLONED_FOR("fma")
void sum_preimages(detail::PreimageScene scene, detail::FieldView field, int row,
                   std::span<float> sums) {
  for (int column = 0; column < std::ssize(sums); ++column)
    sums[column] = detail::preimage_sum(scene, field, column, row);
}

/// Each thread keeps its memory from call to call. The content is whatever was left in it.
template <class T>
T* scratch(std::size_t count) {
  thread_local std::vector<T> memory;
  if (memory.size() < count) memory = std::vector<T>(count);
  return memory.data();
}

/// Routines may write so far past the end of a drawing.
constexpr std::size_t kSpareWords = 2;

std::uint32_t* scratch_drawing(const Grid& grid, std::size_t count = 1) {
  return scratch<std::uint32_t>(count * (grid.words() + kSpareWords));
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

  void serve(const AnyOrder& order) override {
    std::visit([&](const auto& own) { own.result = compute(own.call); }, order);
  }

 private:
  Scores compute(const ScoreCall& call) {
    const Canvas& canvas = *call.target;
    const CodeBatch& codes = call.codes;
    const Draws draws = draws_.draws(call.walk);
    const std::size_t clusters = call.hits == ColorHits::kCount ? canvas.clusters : 0;
    const int words = words_for(call.probes);
    Scores scores{std::vector<Counts>(codes.size()),
                  std::vector<std::uint32_t>(codes.maps.size() * clusters),
                  std::vector<std::uint32_t>(codes.size() * words)};
    for_each(codes.size(), [&](std::size_t index) {
      auto* drawing = scratch_drawing(canvas.grid);
      routines_.plot(game_of(canvas.grid, codes, index, call.walk, *draws), canvas,
                     clusters > 0 ? &scores.hits[codes.offsets[index] * clusters] : nullptr,
                     drawing);
      scores.counts[index] = count_drawing(canvas, drawing);
      for (int word = 0; word < words; ++word)
        scores.probed[index * words + word] =
            detail::missed_word(drawing, call.probes.data(), static_cast<int>(call.probes.size()),
                                word * detail::kWordBits);
    });
    return scores;
  }

  Scores compute(const CopiesCall& call) const {
    const ProbeField& field = *call.target;
    const Canvas& canvas = *field.canvas;
    const std::size_t drawings = call.copies.size() / call.group;
    const int words = words_for(field.probes);
    Scores scores{std::vector<Counts>(drawings), {}, std::vector<std::uint32_t>(drawings * words)};
    for_each(drawings, [&](std::size_t index) {
      const std::uint32_t* drawing =
          draw_copies(field, std::span(call.copies).subspan(index * call.group, call.group));
      scores.counts[index] = words > 0 ? Counts{.stray = count_stray(canvas, drawing)}
                                       : count_drawing(canvas, drawing);
      for (int word = 0; word < words; ++word)
        scores.probed[index * words + word] =
            detail::covered_word(canvas.grid, drawing, field.probes.data(),
                                 static_cast<int>(field.probes.size()), word * detail::kWordBits);
    });
    return scores;
  }

  AlignCall::Result compute(const AlignCall& call) {
    const Draws draws = draws_.draws(call.walk);
    CodeBatch aligned = call.codes;
    for_each(aligned.size(), [&](std::size_t index) {
      for (int step = 0; step < call.plan.steps; ++step) {
        const detail::TraceView trace = trace_view(*call.target, aligned, index, call.walk, *draws);
        routines_.align_once(
            trace, call.plan, step,
            memory_for<detail::AlignmentMemory>(trace.grid, call.plan, trace.count));
      }
    });
    return aligned.maps;
  }

  WeighCall::Result compute(const WeighCall& call) {
    const Draws draws = draws_.draws(call.walk);
    CodeBatch own = call.codes;
    std::vector<detail::Weighing> results(own.size());
    for_each(own.size(), [&](std::size_t index) {
      const detail::TraceView trace = trace_view(*call.target, own, index, call.walk, *draws);
      routines_.weigh(trace, call.plan, memory_for<detail::WeighingMemory>(trace.count),
                      results[index]);
    });
    return results;
  }

  Descents compute(const DescendCall& call) const {
    const DensityField& field = *call.target;
    const DescentBatch& batch = call.batch;
    const detail::DensityView target{field.grid, field.roots.data(), field.weights.data(),
                                     field.sources.data(), static_cast<int>(field.sources.size())};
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

  Likenesses compute(const LikenCall& call) const {
    return liken_on_host(routines_, call,
                         threads_ == Threads::kAll ? tbb::this_task_arena::max_concurrency() : 1);
  }

  RegisterCall::Result compute(const RegisterCall& call) const {
    std::vector<detail::Registered> results(call.batch.starts.size());
    for_each(call.batch.first_goal.size(), [&](std::size_t group) {
      routines_.register_group(call.target->field(), call.batch, group, results.data());
    });
    return results;
  }

  CorrelateCall::Result compute(const CorrelateCall& call) const {
    std::vector<detail::Peak> peaks(call.searches.size());
    for_each(peaks.size(), [&](std::size_t index) {
      peaks[index] = routines_.correlate(*call.target, call.searches[index]);
    });
    return peaks;
  }

  AppraiseCall::Result compute(const AppraiseCall& call) {
    const Sketch& sketch = call.sketch;
    const DetailField& field = *call.target;
    if (sketch.games.size() == 0) return appraise_on_host(routines_, field, sketch, nullptr);
    const Draws draws = draws_.draws(sketch.walk);
    std::vector<detail::PatchSums> patches(sketch.games.size() * field.energies.size());
    for_each(sketch.games.size(), [&](std::size_t index) {
      const Game game = game_of(field.shape.grid(), sketch.games, index, sketch.walk, *draws);
      std::ranges::copy(appraise_on_host(routines_, field, sketch, &game),
                        &patches[index * field.energies.size()]);
    });
    return patches;
  }

  RenderCall::Result compute(const RenderCall& call) const {
    return render_on_host(call.scene, usable_threads(), routines_.walk_pack, call.watch);
  }

  static PaintCall::Result compute(const PaintCall& call) {
    return packed_painting(call.scene, call.form, call.watch);
  }

  Comparisons compute(const CompareCall& call) const {
    Comparisons found = call.blank_result();
    std::vector<detail::CoverageSample*> samples{found.samples.data()};
    for (const SampledPainting& painting : call.paintings)
      samples.push_back(samples.back() + painting.cells.size());
    for_each(call.paintings.size(), [&](std::size_t index) {
      found.square_errors[index] =
          compare_on_host(*call.target, call.paintings[index], samples[index]);
    });
    return found;
  }

  EscapeCall::Result compute(const EscapeCall& call) const {
    std::vector<float> levels(call.scenes.size() * call.pixels_each());
    const std::size_t rows = call.scenes.empty() ? 0 : call.scenes.front().height;
    for_each(rows * call.scenes.size(), [&](std::size_t row) {
      const detail::EscapeScene& scene = call.scenes[row / rows];
      routines_.escape_row(scene, static_cast<int>(row % rows), &levels[row * scene.width]);
    });
    return levels;
  }

  PreimageCall::Result compute(const PreimageCall& call) const {
    const EdgeField& edges = *call.target;
    std::vector<float> sums(call.scenes.size() * call.cells_each());
    for_each(call.scenes.size() * call.height, [&](std::size_t row) {
      sum_preimages(call.scenes[row / call.height],
                    {edges.values.data(), edges.width, edges.height},
                    static_cast<int>(row % call.height),
                    std::span(sums).subspan(row * call.width, call.width));
    });
    return sums;
  }

  ColorCall::Result compute(const ColorCall& call) const {
    std::vector<std::uint32_t> errors(call.palettes.size() / call.wanted.size());
    routines_.color_errors(call.palettes, call.wanted, errors.data());
    return errors;
  }

  MatchCall::Result compute(const MatchCall& call) const {
    const int ranges = call.range_count();
    std::vector<detail::DomainMatch> matches(static_cast<std::size_t>(ranges) *
                                             detail::kMatchesPerRange);
    for_each(detail::divide_up(ranges, kRangesPerTask), [&](std::size_t task) {
      const int first = static_cast<int>(task) * kRangesPerTask;
      routines_.match(call, first, std::min(kRangesPerTask, ranges - first), matches.data());
    });
    return matches;
  }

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

  /// Valid until this thread draws again.
  const std::uint32_t* draw_copies(const ProbeField& field,
                                   std::span<const detail::CopyRequest> copies) const {
    const Grid& grid = field.canvas->grid;
    std::uint32_t* const collage = scratch_drawing(grid, 2);
    std::uint32_t* const next = collage + grid.words() + kSpareWords;
    for (const detail::CopyRequest& copy : copies) {
      const bool is_first = &copy == copies.data();
      routines_.draw_copy(grid, copy.map,
                          std::span(field.points).subspan(copy.first_point, copy.points),
                          is_first ? collage : next);
      if (!is_first) std::transform(collage, collage + grid.words(), next, collage, std::bit_or());
    }
    return collage;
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
