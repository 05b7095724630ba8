// What every stage of a search works with. All calls to the back end pass through here, where
// they are timed and where the clock is watched.
#pragma once

#include <span>
#include <vector>

#include "backend/backend.hpp"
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
                                   std::span<const detail::FieldPoint> points, int group);
  /// For each code, a bit for each of the level's `cells` that it does not draw.
  std::vector<std::vector<std::uint32_t>> missed_cells(const Level& level,
                                                       std::span<const Code> codes,
                                                       std::span<const std::int32_t> cells);
  std::vector<std::uint32_t> footprints(const ProbeFieldPtr& field,
                                        std::span<const detail::CopyRequest> copies);
  void align(const Level& level, std::span<Code> codes, const Walk& walk,
             const detail::AlignmentPlan& plan);
  detail::Weighing weigh(const Level& level, const Code& code, const Walk& walk,
                         const detail::WeighingPlan& plan);
  /// Improves the codes in place.
  std::vector<detail::Descended> descend(const DensityFieldPtr& field, std::span<Code> codes,
                                         const detail::DescentPlan& plan);
  std::vector<std::uint32_t> color_errors(std::span<const Color> palettes,
                                          std::span<const Color> wanted);
  std::vector<detail::Registered> register_maps(const Level& level, const RegistrationBatch& batch);

  /// Makes this code the fit's result so far.
  void publish(const Code& code, const Counts& counts, const Level& level,
               const std::optional<Tone>& tone = std::nullopt);

  const Target& target;
  const Parameters& parameters;
  SearchLog& log;
  Random random;
  bool is_muted = false;  ///< Something else is the result so far, so nothing is published.

 private:
  template <class Call>
  auto timed(std::size_t bytes_up, const Call& call);
  template <class Call>
  void in_parts(std::size_t items, double work_per_item, double& work_per_second, const Call& call);
  /// The bytes that a back end needs of `data`: all the first time that it sees it, then none.
  std::size_t first_upload(const std::shared_ptr<const void>& data, std::size_t bytes);
  std::size_t first_upload(const CanvasPtr& canvas);

  Backend& backend_;
  std::uint64_t walk_seed_;
  // What the last large calls achieved.
  double scored_per_second_, aligned_per_second_, descended_per_second_;
  std::vector<std::weak_ptr<const void>> uploaded_;
};

}  // namespace ifsfit
