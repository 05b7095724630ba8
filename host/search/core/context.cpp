#include "search/core/context.hpp"

#include "search/core/settings.hpp"

namespace ifsfit {
namespace {

CodeBatch batch_of(const Level& level, std::span<const Code> codes) {
  CodeBatch batch;
  for (const Code& code : codes) batch.add(code, level.to_cells);
  return batch;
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
      points_per_second_(settings::kFirstPointsPerSecond) {}

template <class Call>
auto SearchContext::timed(const Call& call) {
  log.check();
  const Stopwatch watch;
  auto result = call();
  log.add_kernel_time(watch.seconds());
  return result;
}

// How a batch is cut depends on the clock, but what it returns does not.
Scores SearchContext::score(const Level& level, std::span<const Code> codes, const Walk& walk,
                            ColorHits hits) {
  Scores all;
  while (!codes.empty()) {
    const double affordable = points_per_second_ * settings::kSecondsPerCall / walk.points();
    const auto now =
        static_cast<std::size_t>(std::clamp(affordable, 1.0, static_cast<double>(codes.size())));
    const Stopwatch watch;
    const Scores part = timed([&, batch = batch_of(level, codes.first(now))] {
      return backend_.score(level.canvas, batch, walk, hits);
    });
    if (now < codes.size() || watch.seconds() > settings::kSecondsPerCall) {
      points_per_second_ = static_cast<double>(now) * walk.points() / watch.seconds();
    }
    all.counts.insert(all.counts.end(), part.counts.begin(), part.counts.end());
    all.hits.insert(all.hits.end(), part.hits.begin(), part.hits.end());
    codes = codes.subspan(now);
  }
  return all;
}

std::vector<Counts> SearchContext::score_copies(const Level& level,
                                                std::span<const detail::FieldMap> maps,
                                                std::span<const detail::FieldPoint> points) {
  return timed([&] { return backend_.score_copies(level.canvas, maps, points); });
}

std::vector<Trace> SearchContext::trace(const Level& level, std::span<const Code> codes,
                                        const Walk& walk) {
  return timed([&, batch = batch_of(level, codes)] {
    return backend_.trace(level.canvas->grid, batch, walk);
  });
}

std::vector<std::uint32_t> SearchContext::color_errors(std::span<const Color> palettes,
                                                       std::span<const Color> wanted) {
  return timed([&] { return backend_.color_errors(palettes, wanted); });
}

std::vector<detail::Registered> SearchContext::register_maps(const Level& level,
                                                             const RegistrationBatch& batch) {
  return timed([&] { return backend_.register_maps(level.canvas, batch); });
}

void SearchContext::publish(const Code& code, const Counts& counts, const Level& level) {
  Counts within = counts;
  within.drawn -= counts.escaped;
  const Overlap overlap = overlap_of(within, level);
  const Grid& grid = level.canvas->grid;
  log.record({.model = target.to_model(code),
              .cells = std::int64_t{grid.width - 2} * (grid.height - 2),
              .active = level.canvas->ink_cells,
              .intersection = overlap.intersection,
              .union_size = overlap.union_size});
}

}  // namespace ifsfit
