#include "search/core/context.hpp"

#include "search/core/settings.hpp"

namespace ifsfit {
namespace {

CodeBatch batch_of(const Level& level, std::span<const Code> codes) {
  CodeBatch batch;
  for (const Code& code : codes) batch.add(code, level.to_cells);
  return batch;
}

template <class... Ranges>
std::size_t bytes_in(const Ranges&... ranges) {
  return (std::span(ranges).size_bytes() + ...);
}

std::size_t bytes_of_result(const Scores& scores) { return bytes_in(scores.counts, scores.hits); }
std::size_t bytes_of_result(const Descents& found) { return bytes_in(found.maps, found.results); }
template <class T>
std::size_t bytes_of_result(const std::vector<T>& values) {
  return bytes_in(values);
}

template <class T>
void append(std::vector<T>& all, const std::vector<T>& more) {
  all.insert(all.end(), more.begin(), more.end());
}

}  // namespace

SearchContext::SearchContext(Backend& backend, const Target& prepared, const Parameters& chosen,
                             SearchLog& record, std::uint64_t seed)
    : target(prepared),
      parameters(chosen),
      log(record),
      random(seed),
      backend_(backend),
      walk_seed_(random.bits()),
      scored_per_second_(settings::kFirstPointsPerSecond),
      aligned_per_second_(settings::kFirstPointsPerSecond / 2),
      descended_per_second_(settings::kFirstCellsPerSecond) {}

template <class Call>
auto SearchContext::timed(std::size_t bytes_up, const Call& call) {
  log.check();
  const Stopwatch watch;
  auto result = call();
  log.add_call(watch.seconds(), bytes_up, bytes_of_result(result));
  return result;
}

// Calls `call(first, count)` for parts that are short enough to watch the clock between them. How
// a batch is cut depends on the clock, but what it returns does not.
template <class Call>
void SearchContext::in_parts(std::size_t items, double work_per_item, double& work_per_second,
                             const Call& call) {
  for (std::size_t first = 0; first < items;) {
    // A part that leaves the device half empty would end no sooner.
    const double affordable =
        std::max({work_per_second * settings::kSecondsPerCall / work_per_item,
                  settings::kLeastCodesPerCall, static_cast<double>(backend_.codes_to_fill())});
    const auto now =
        static_cast<std::size_t>(std::min(affordable, static_cast<double>(items - first)));
    const Stopwatch watch;
    call(first, now);
    first += now;
    if (first < items || watch.seconds() > settings::kSecondsPerCall)
      work_per_second = static_cast<double>(now) * work_per_item / watch.seconds();
  }
}

std::size_t SearchContext::first_upload(const std::shared_ptr<const void>& data,
                                        std::size_t bytes) {
  std::erase_if(uploaded_, [](const auto& known) { return known.expired(); });
  if (std::ranges::any_of(uploaded_, [&](const auto& known) { return known.lock() == data; }))
    return 0;
  uploaded_.push_back(data);
  return bytes;
}

std::size_t SearchContext::first_upload(const CanvasPtr& canvas) {
  return first_upload(canvas,
                      bytes_in(canvas->labels, canvas->ink, canvas->near_ink, canvas->nearest));
}

Scores SearchContext::score(const Level& level, std::span<const Code> codes, const Walk& walk,
                            ColorHits hits) {
  Scores all;
  in_parts(
      codes.size(), walk.points(), scored_per_second_, [&](std::size_t first, std::size_t count) {
        const CodeBatch batch = batch_of(level, codes.subspan(first, count));
        const Scores part = timed(first_upload(level.canvas) + bytes_in(batch.maps, batch.offsets),
                                  [&] { return backend_.score(level.canvas, batch, walk, hits); });
        append(all.counts, part.counts);
        append(all.hits, part.hits);
      });
  return all;
}

std::vector<Counts> SearchContext::score_copies(const Level& level,
                                                std::span<const detail::FieldMap> maps,
                                                std::span<const detail::FieldPoint> points,
                                                int group) {
  return timed(first_upload(level.canvas) + bytes_in(maps, points),
               [&] { return backend_.score_copies(level.canvas, maps, points, group); });
}

std::vector<std::vector<std::uint32_t>> SearchContext::missed_cells(
    const Level& level, std::span<const Code> codes, std::span<const std::int32_t> cells) {
  const CodeBatch batch = batch_of(level, codes);
  const auto all = timed(bytes_in(batch.maps, batch.offsets, cells), [&] {
    return backend_.missed_cells(level.canvas->grid, batch, walk_of(level.points), cells);
  });
  const std::ptrdiff_t words = std::ssize(all) / std::ssize(codes);
  std::vector<std::vector<std::uint32_t>> missed;
  for (std::ptrdiff_t code = 0; code < std::ssize(codes); ++code)
    missed.emplace_back(all.begin() + code * words, all.begin() + (code + 1) * words);
  return missed;
}

std::vector<std::uint32_t> SearchContext::footprints(const ProbeFieldPtr& field,
                                                     std::span<const detail::CopyRequest> copies) {
  return timed(first_upload(field->canvas) +
                   first_upload(field, bytes_in(field->points, field->probes)) + bytes_in(copies),
               [&] { return backend_.footprints(field, copies); });
}

void SearchContext::align(const Level& level, std::span<Code> codes, const Walk& walk,
                          const detail::AlignmentPlan& plan) {
  const Affine from_cells = inverse(level.to_cells);
  in_parts(codes.size(), static_cast<double>(walk.points()) * plan.steps, aligned_per_second_,
           [&](std::size_t first, std::size_t count) {
             const CodeBatch batch = batch_of(level, codes.subspan(first, count));
             const auto maps =
                 timed(first_upload(level.canvas) + bytes_in(batch.maps, batch.offsets),
                       [&] { return backend_.align(level.canvas, batch, walk, plan); });
             auto next = maps.begin();
             for (Code& code : codes.subspan(first, count)) {
               for (Map& map : code)
                 map.transform = conjugate(widened(detail::affine_of(*next++)), from_cells);
             }
           });
}

detail::Weighing SearchContext::weigh(const Level& level, const Code& code, const Walk& walk,
                                      const detail::WeighingPlan& plan) {
  const CodeBatch batch = batch_of(level, {&code, 1});
  return timed(first_upload(level.canvas) + bytes_in(batch.maps, batch.offsets),
               [&] { return backend_.weigh(level.canvas, batch, walk, plan); })
      .front();
}

std::vector<detail::Descended> SearchContext::descend(const DensityFieldPtr& field,
                                                      std::span<Code> codes,
                                                      const detail::DescentPlan& plan) {
  std::vector<detail::Descended> all;
  if (codes.empty()) return all;
  const double work =
      static_cast<double>(codes.front().size()) * field->grid.cells() * (1 + plan.steps);
  in_parts(codes.size(), work, descended_per_second_, [&](std::size_t first, std::size_t count) {
    DescentBatch batch{plan};
    for (const Code& code : codes.subspan(first, count)) batch.add(code);
    const Descents part =
        timed(first_upload(field, bytes_in(field->roots, field->weights, field->sources)) +
                  bytes_in(batch.maps, batch.offsets),
              [&] { return backend_.descend(field, batch); });
    append(all, part.results);
    auto next = part.maps.begin();
    for (Code& code : codes.subspan(first, count)) {
      for (Map& map : code) {
        map = {widened(next->map), next->weight, map.color};
        ++next;
      }
    }
  });
  return all;
}

std::vector<std::uint32_t> SearchContext::color_errors(std::span<const Color> palettes,
                                                       std::span<const Color> wanted) {
  return timed(bytes_in(palettes, wanted), [&] { return backend_.color_errors(palettes, wanted); });
}

std::vector<detail::Registered> SearchContext::register_maps(const Level& level,
                                                             const RegistrationBatch& batch) {
  return timed(first_upload(level.canvas) +
                   bytes_in(batch.sources, batch.goals, batch.starts, batch.first_goal),
               [&] { return backend_.register_maps(level.canvas, batch); });
}

void SearchContext::publish(const Code& code, const Counts& counts, const Level& level,
                            const std::optional<Tone>& tone) {
  if (is_muted) return;
  Model model = target.to_model(code);
  model.tone = tone;
  Counts within = counts;
  within.drawn -= counts.escaped;
  const Overlap overlap = overlap_of(within, level);
  const Grid& grid = level.canvas->grid;
  log.record({.model = std::move(model),
              .cells = std::int64_t{grid.width - 2} * (grid.height - 2),
              .active = level.canvas->ink_cells,
              .intersection = overlap.intersection,
              .union_size = overlap.union_size});
}

}  // namespace ifsfit
