// What every search works with: its target, its random numbers, and a back end that counts.
#pragma once

#include <span>
#include <vector>

#include "search/core/counting_backend.hpp"
#include "search/core/parameters.hpp"
#include "search/core/search_log.hpp"
#include "search/core/target.hpp"

namespace ifsfit {

/// A drawing against the target, as the paper counts it.
struct Overlap {
  std::int64_t intersection, union_size;

  std::int64_t mismatches() const { return union_size - intersection; }
  double iou() const { return static_cast<double>(intersection) / static_cast<double>(union_size); }
};

inline Overlap overlap_of(const Counts& counts, const Level& level) {
  return {counts.common, std::int64_t{level.canvas->ink_cells} + counts.drawn - counts.common};
}

/// There are no `rules`, or one for each code.
CodeBatch batch_of(const Level& level, std::span<const Code> codes,
                   std::span<const Rule> rules = {});

/// A row of the fit's history, for a model whose drawing on this level had these counts.
Milestone milestone_of(Model model, Counts counts, const Level& level);

class SearchContext : public CountingBackend {
 public:
  /// Each `stream` of a seed has random numbers of its own, but all have the same walks.
  SearchContext(Backend& backend, const Target& prepared, const Parameters& chosen,
                SearchLog& record, std::uint64_t seed, std::uint64_t stream = 0);
  /// For work on another target within the same search.
  SearchContext(SearchContext& parent, const Target& other);

  /// The same draws for the whole fit, so that any two scores on a level can be compared.
  Walk walk_of(std::int64_t points) const { return make_walk(walk_seed_, points); }

  /// Makes the maps similarities, if the fit is restricted to those. Each copy keeps its centre.
  void restrict_maps(Code& code) const;

  /// There are no `rules`, or one for each code.
  Scores score(const Level& level, std::span<const Code> codes, const Walk& walk,
               ColorHits hits = ColorHits::kSkip, std::span<const Rule> rules = {});
  /// For each code, a bit for each of the level's `cells` that it does not draw.
  std::vector<std::vector<std::uint32_t>> missed_cells(const Level& level,
                                                       std::span<const Code> codes,
                                                       std::span<const std::int32_t> cells);
  void align(const Level& level, std::span<Code> codes, const Walk& walk,
             const detail::AlignmentPlan& plan, const Rule& rule = {});
  /// Improves the codes in place.
  std::vector<detail::Descended> descend(const DensityFieldPtr& field, std::span<Code> codes,
                                         const detail::DescentPlan& plan);

  const Target& target;
  const Parameters& parameters;
  Random random;

 private:
  std::uint64_t walk_seed_;
};

}  // namespace ifsfit
