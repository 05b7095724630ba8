#include "search/core/context.hpp"

#include <tbb/task_arena.h>

#include "backend/work.hpp"
#include "render/drawing.hpp"
#include "search/core/settings.hpp"

namespace ifsfit {
namespace {

CodeBatch batch_of(const Level& level, std::span<const Code> codes,
                   std::span<const Rule> rules = {}) {
  static const Rule kNone;
  CodeBatch batch;
  for (const Code& code : codes)
    batch.add(code, level.to_cells, rules.empty() ? kNone : rules[batch.size()]);
  return batch;
}

std::size_t most_maps(std::span<const Code> codes) {
  std::size_t most = 1;
  for (const Code& code : codes) most = std::max(most, code.size());
  return most;
}

template <class... Ranges>
std::size_t bytes_in(const Ranges&... ranges) {
  return (std::span(ranges).size_bytes() + ...);
}

std::size_t bytes_of_result(const Scores& scores) { return bytes_in(scores.counts, scores.hits); }
std::size_t bytes_of_result(const Descents& found) { return bytes_in(found.maps, found.results); }
std::size_t bytes_of_result(const Likenesses& found) {
  return bytes_in(found.maps, found.gradients, found.results);
}
std::size_t bytes_of_result(const Picture& picture) { return bytes_in(picture.pixels); }
template <class T>
std::size_t bytes_of_result(const std::vector<T>& values) {
  return bytes_in(values);
}

template <class T>
void append(std::vector<T>& all, const std::vector<T>& more) {
  all.insert(all.end(), more.begin(), more.end());
}

}  // namespace

Milestone milestone_of(Model model, Counts counts, const Level& level) {
  counts.drawn -= counts.escaped;
  const Overlap overlap = overlap_of(counts, level);
  const Grid& grid = level.canvas->grid;
  return {.model = std::move(model),
          .cells = std::int64_t{grid.width - 2} * (grid.height - 2),
          .active = level.canvas->ink_cells,
          .intersection = overlap.intersection,
          .union_size = overlap.union_size};
}

SearchContext::SearchContext(Backend& backend, const Target& prepared, const Parameters& chosen,
                             SearchLog& record, std::uint64_t seed, std::uint64_t stream)
    : target(prepared),
      parameters(chosen),
      log(record),
      random(seed),
      backend_(backend),
      walk_seed_(random.bits()) {
  if (stream != 0) random = Random(walk_seed_ + stream);
}

SearchContext::SearchContext(SearchContext& parent, const Target& other)
    : target(other),
      parameters(parent.parameters),
      log(parent.log),
      random(parent.random.bits()),
      backend_(parent.backend_),
      walk_seed_(parent.walk_seed_) {}

template <class Call>
auto SearchContext::counted(Work work, std::size_t bytes_up, const Call& call) {
  log.check();
  const Stopwatch watch;
  auto result = call();
  log.add_call(watch.seconds(), bytes_up, bytes_of_result(result));
  log.add_work(work);
  return result;
}

// Calls `call(first, count)` for parts that are short enough for a search to end between them. How
// a batch is cut depends on the hardware, so neither its results nor its work may depend on that.
template <class Call>
void SearchContext::in_parts(std::size_t items, Work work_each, const Call& call) {
  const auto affordable = static_cast<std::size_t>(settings::kWorkPerCall / work_each) + 1;
  // A part that leaves the device half empty would end no sooner.
  const std::size_t each =
      std::max(affordable * tbb::this_task_arena::max_concurrency(), backend_.codes_to_fill());
  for (std::size_t first = 0; first < items; first += each)
    call(first, std::min(each, items - first));
}

void SearchContext::note_upload(const CanvasPtr& canvas) {
  log.add_upload(canvas, bytes_in(canvas->labels, canvas->ink, canvas->near_ink, canvas->nearest));
}

Scores SearchContext::score(const Level& level, std::span<const Code> codes, const Walk& walk,
                            ColorHits hits, std::span<const Rule> rules) {
  note_upload(level.canvas);
  const Work each =
      game_work(level.canvas->grid, walk, most_maps(codes)) + (rules.empty() ? 0 : rule_work(walk));
  Scores all;
  in_parts(codes.size(), each, [&](std::size_t first, std::size_t count) {
    std::vector<Code> restricted;
    for (const Code& code :
         parameters.similarity_aspect ? codes.subspan(first, count) : std::span<const Code>())
      restrict_maps(restricted.emplace_back(code));
    const CodeBatch batch =
        batch_of(level, restricted.empty() ? codes.subspan(first, count) : restricted,
                 rules.empty() ? rules : rules.subspan(first, count));
    const Scores part = counted(0, bytes_in(batch.maps, batch.offsets, batch.rules),
                                [&] { return backend_.score(level.canvas, batch, walk, hits); });
    append(all.counts, part.counts);
    append(all.hits, part.hits);
  });
  log.add_work(each * static_cast<double>(codes.size()));
  return all;
}

std::vector<Counts> SearchContext::score_copies(const Level& level,
                                                std::span<const detail::FieldMap> maps,
                                                std::span<const detail::FieldPoint> points,
                                                int group) {
  note_upload(level.canvas);
  return counted(copies_work(maps.size() * points.size()), bytes_in(maps, points),
                 [&] { return backend_.score_copies(level.canvas, maps, points, group); });
}

std::vector<std::vector<std::uint32_t>> SearchContext::missed_cells(
    const Level& level, std::span<const Code> codes, std::span<const std::int32_t> cells) {
  const CodeBatch batch = batch_of(level, codes);
  const Grid& grid = level.canvas->grid;
  const Walk walk = walk_of(level.points);
  const auto all =
      counted(game_work(grid, walk, most_maps(codes)) * static_cast<double>(codes.size()),
              bytes_in(batch.maps, batch.offsets, cells),
              [&] { return backend_.missed_cells(grid, batch, walk, cells); });
  const std::ptrdiff_t words = std::ssize(all) / std::ssize(codes);
  std::vector<std::vector<std::uint32_t>> missed;
  for (std::ptrdiff_t code = 0; code < std::ssize(codes); ++code)
    missed.emplace_back(all.begin() + code * words, all.begin() + (code + 1) * words);
  return missed;
}

std::vector<std::uint32_t> SearchContext::footprints(const ProbeFieldPtr& field,
                                                     std::span<const detail::CopyRequest> copies) {
  note_upload(field->canvas);
  log.add_upload(field, bytes_in(field->points, field->probes));
  std::size_t points = 0;
  for (const detail::CopyRequest& copy : copies) points += copy.points + 2 * field->probes.size();
  return counted(copies_work(points), bytes_in(copies),
                 [&] { return backend_.footprints(field, copies); });
}

void SearchContext::align(const Level& level, std::span<Code> codes, const Walk& walk,
                          const detail::AlignmentPlan& plan, const Rule& rule) {
  note_upload(level.canvas);
  const Affine from_cells = inverse(level.to_cells);
  const Work each = alignment_work(level.canvas->grid, walk, most_maps(codes), plan.steps) +
                    (rule.empty() ? 0 : plan.steps * rule_work(walk));
  in_parts(codes.size(), each, [&](std::size_t first, std::size_t count) {
    const CodeBatch batch = batch_of(level, codes.subspan(first, count), std::vector(count, rule));
    const auto maps = counted(0, bytes_in(batch.maps, batch.offsets, batch.rules),
                              [&] { return backend_.align(level.canvas, batch, walk, plan); });
    auto next = maps.begin();
    for (Code& code : codes.subspan(first, count)) {
      for (Map& map : code)
        map.transform = conjugate(widened(detail::affine_of(*next++)), from_cells);
      restrict_maps(code);
    }
  });
  log.add_work(each * static_cast<double>(codes.size()));
}

detail::Weighing SearchContext::weigh(const Level& level, const Code& code, const Walk& walk,
                                      const detail::WeighingPlan& plan) {
  note_upload(level.canvas);
  const CodeBatch batch = batch_of(level, {&code, 1});
  return counted(alignment_work(level.canvas->grid, walk, code.size(), 2),
                 bytes_in(batch.maps, batch.offsets),
                 [&] { return backend_.weigh(level.canvas, batch, walk, plan); })
      .front();
}

std::vector<detail::Descended> SearchContext::descend(const DensityFieldPtr& field,
                                                      std::span<Code> codes,
                                                      const detail::DescentPlan& plan) {
  log.add_upload(field, bytes_in(field->roots, field->weights, field->sources));
  std::vector<detail::Descended> all;
  const Work most = descent_work(*field, plan, most_maps(codes), plan.steps);
  in_parts(codes.size(), most, [&](std::size_t first, std::size_t count) {
    DescentBatch batch{.plan = plan, .on_pause = [&] { log.check(); }};
    for (const Code& code : codes.subspan(first, count)) batch.add(code);
    const Descents part = counted(0, bytes_in(batch.maps, batch.offsets),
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
  for (std::size_t index = 0; index < codes.size(); ++index)
    log.add_work(descent_work(*field, plan, codes[index].size(), all[index].steps));
  return all;
}

std::vector<std::uint32_t> SearchContext::color_errors(std::span<const Color> palettes,
                                                       std::span<const Color> wanted) {
  return counted(copies_work(palettes.size()), bytes_in(palettes, wanted),
                 [&] { return backend_.color_errors(palettes, wanted); });
}

std::vector<detail::Registered> SearchContext::register_maps(const Level& level,
                                                             const RegistrationBatch& batch) {
  note_upload(level.canvas);
  return counted(registration_work(batch),
                 bytes_in(batch.sources, batch.goals, batch.starts, batch.first_goal),
                 [&] { return backend_.register_maps(level.canvas, batch); });
}

std::vector<detail::PatchSums> SearchContext::appraise(const DetailFieldPtr& field,
                                                       const Sketch& sketch) {
  log.add_upload(field, bytes_in(field->values));
  return counted(appraisal_work(*field, sketch),
                 bytes_in(sketch.game.maps, sketch.tints, sketch.marks),
                 [&] { return backend_.appraise(field, sketch); });
}

std::vector<detail::Peak> SearchContext::correlate(const CorrelationFieldPtr& field,
                                                   std::span<const detail::ShiftSearch> searches) {
  log.add_upload(field, bytes_in(field->details, field->points));
  return counted(correlation_work(*field, searches), bytes_in(searches),
                 [&] { return backend_.correlate(field, searches); });
}

Likenesses SearchContext::liken(const LikenessFieldPtr& field, const LikenessBatch& batch) {
  log.add_upload(field, bytes_in(field->planes));
  Likenesses all;
  in_parts(batch.size(), likening_work(batch), [&](std::size_t first, std::size_t count) {
    const auto maps =
        std::span(batch.maps).subspan(first * batch.maps_each, count * batch.maps_each);
    const LikenessBatch own{batch.plan, batch.maps_each, {maps.begin(), maps.end()}};
    const Likenesses part = counted(0, bytes_in(maps), [&] { return backend_.liken(field, own); });
    append(all.maps, part.maps);
    append(all.results, part.results);
  });
  log.add_work(likening_work(batch) * static_cast<double>(batch.size()));
  return all;
}

Picture SearchContext::render(const Model& model, std::int64_t points) {
  return counted(pixel_work(points, 3), bytes_in(model.maps), [&] {
    return render_with(backend_, model, {points, 1});
  });
}

void SearchContext::restrict_maps(Code& code) const {
  if (!parameters.similarity_aspect) return;
  const Affine to_true =
      scaling(1, *parameters.similarity_aspect) * translation(-1 * (target.frame * Point{}));
  for (Map& map : code) {
    const Affine m = conjugate(map.transform, to_true);
    const double mirror = determinant(m) < 0 ? -1 : 1;
    const Point along{(m.a + mirror * m.d) / 2, (m.c - mirror * m.b) / 2};
    map.transform =
        conjugate(translation({m.e, m.f}) * line_map({}, along, mirror < 0), inverse(to_true));
  }
}

Tree::Drawing SearchContext::draw(const Tree& tree) {
  return tree.draw([&](const PaintScene& scene) {
    return counted(painting_work(scene), bytes_in(scene.limbs),
                   [&] { return backend_.paint(scene, nullptr); });
  });
}

cv::Mat1f SearchContext::density(const Model& model, std::int64_t points) {
  log.check();
  const Stopwatch watch;
  cv::Mat1f shares = draw_density(backend_, model, points);
  log.add_call(watch.seconds(), bytes_in(model.maps), shares.total() * sizeof(float));
  log.add_work(pixel_work(shares.total() + points, 4));
  return shares;
}

}  // namespace ifsfit
