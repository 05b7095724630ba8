#include "search/core/context.hpp"

namespace ifsfit {

CodeBatch batch_of(const Level& level, std::span<const Code> codes, std::span<const Rule> rules) {
  static const Rule kNone;
  CodeBatch batch;
  for (const Code& code : codes)
    batch.add(code, level.to_cells, rules.empty() ? kNone : rules[batch.size()]);
  return batch;
}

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
    : CountingBackend(backend, record),
      target(prepared),
      parameters(chosen),
      random(seed),
      walk_seed_(random.bits()) {
  if (stream != 0) random = Random(walk_seed_ + stream);
}

SearchContext::SearchContext(SearchContext& parent, const Target& other)
    : CountingBackend(parent.uncounted(), parent.log),
      target(other),
      parameters(parent.parameters),
      random(parent.random.bits()),
      walk_seed_(parent.walk_seed_) {}

Scores SearchContext::score(const Level& level, std::span<const Code> codes, const Walk& walk,
                            ColorHits hits, std::span<const Rule> rules) {
  std::vector<Code> restricted;
  for (const Code& code : parameters.similarity_aspect ? codes : std::span<const Code>())
    restrict_maps(restricted.emplace_back(code));
  return run(ScoreCall{
      level.canvas, batch_of(level, restricted.empty() ? codes : restricted, rules), walk, hits});
}

std::vector<std::vector<std::uint32_t>> SearchContext::missed_cells(
    const Level& level, std::span<const Code> codes, std::span<const std::int32_t> cells) {
  const Scores scores = run(ScoreCall{level.canvas,
                                      batch_of(level, codes),
                                      walk_of(level.points),
                                      ColorHits::kSkip,
                                      {cells.begin(), cells.end()}});
  std::vector<std::vector<std::uint32_t>> missed;
  for (auto first = scores.probed.begin(); missed.size() < codes.size(); first += words_for(cells))
    missed.emplace_back(first, first + words_for(cells));
  return missed;
}

void SearchContext::align(const Level& level, std::span<Code> codes, const Walk& walk,
                          const detail::AlignmentPlan& plan, const Rule& rule) {
  const std::vector<detail::KernelMap> maps = run(
      AlignCall{level.canvas, batch_of(level, codes, std::vector(codes.size(), rule)), walk, plan});
  const Affine from_cells = inverse(level.to_cells);
  auto next = maps.begin();
  for (Code& code : codes) {
    for (Map& map : code)
      map.transform = conjugate(widened(detail::affine_of(*next++)), from_cells);
    restrict_maps(code);
  }
}

std::vector<detail::Descended> SearchContext::descend(const DensityFieldPtr& field,
                                                      std::span<Code> codes,
                                                      const detail::DescentPlan& plan) {
  DescendCall call{field, {.plan = plan, .on_pause = [&] { log.check(); }}};
  for (const Code& code : codes) call.batch.add(code);
  const Descents found = run(call);
  auto next = found.maps.begin();
  for (Code& code : codes) {
    for (Map& map : code) {
      map = {widened(next->map), next->weight, map.color};
      ++next;
    }
  }
  return found.results;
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

}  // namespace ifsfit
