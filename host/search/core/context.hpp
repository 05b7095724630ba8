// What every stage of a search works with. All calls to the back end pass through here, where
// they are timed and where the clock is watched.
#pragma once

#include <span>
#include <vector>

#include "backend/backend.hpp"
#include "backend/draws.hpp"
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

class SearchContext {
 public:
  SearchContext(Backend& backend, const Target& prepared, const Parameters& chosen,
                SearchLog& record, std::uint64_t seed);

  /// The same draws for the whole fit, so that any two scores on a level can be compared.
  Walk walk_of(std::int64_t points) const { return make_walk(walk_seed_, points); }

  Scores score(const Level& level, std::span<const Code> codes, const Walk& walk,
               ColorHits hits = ColorHits::kSkip);
  std::vector<Counts> score_copies(const Level& level, std::span<const detail::FieldMap> maps,
                                   std::span<const detail::FieldPoint> points);
  std::vector<Trace> trace(const Level& level, std::span<const Code> codes, const Walk& walk);
  std::vector<std::uint32_t> color_errors(std::span<const Color> palettes,
                                          std::span<const Color> wanted);
  std::vector<detail::Registered> register_maps(const Level& level, const RegistrationBatch& batch);

  /// Makes this code the fit's result so far.
  void publish(const Code& code, const Counts& counts, const Level& level);

  const Target& target;
  const Parameters& parameters;
  SearchLog& log;
  Random random;
  bool is_approximating = false;  ///< The search has given up on an exact code.
  DrawCache draws;                ///< For reading a trace.

 private:
  template <class Call>
  auto timed(const Call& call);

  Backend& backend_;
  std::uint64_t walk_seed_;
  double points_per_second_;
};

}  // namespace ifsfit
