#include "search/hypotheses/hypothesis.hpp"

#include "model/extent.hpp"
#include "render/sketch.hpp"
#include "search/hypotheses/settings.hpp"
#include "search/refine/painting.hpp"

namespace ifsfit {

using namespace settings;

double Hypothesis::price() const {
  // A likeness pays for no more maps than a code may have, so that it gains by growing.
  return std::min<double>(static_cast<double>(maps.size()), detail::kMaxKernelMaps) +
         (kind() == Kind::kAttractor ? 0 : kMapsPerKind) +
         kMapsPerPlacement * static_cast<double>(placements.size());
}

Hypothesis Hypothesis::of(const ReadingPtr& reading, const Model& model) {
  Hypothesis own{conjugate(model, inverse(reading->target.to_user_plane)), reading};
  normalise_probabilities(own.maps);
  return own;
}

Sketch Hypothesis::sketch(SearchContext& context, const Affine& to_cells, const Grid& grid,
                          std::int64_t points) const {
  std::vector<std::uint8_t> tints;
  for (const int cluster : clusters_under(maps, reading->target))
    tints.push_back(cluster % detail::kTints);
  if (tone) points = std::min<std::int64_t>(kShadedPointsFactor * points, 2 * kMostPoints);
  return sketch_of(lower(*this), to_cells, grid, context.walk_of(points), tints);
}

Counts counts_of(SearchContext& context, const Hypothesis& hypothesis, const Level& level) {
  if (std::ssize(hypothesis.maps) > detail::kMaxKernelMaps)
    return counts_of(context, hypothesis, level.to_cells, level.points, level.canvas);
  const std::vector<std::uint8_t> no_tints(hypothesis.maps.size());
  return counts_of(context,
                   sketch_of(lower(hypothesis), level.to_cells, level.canvas->grid,
                             context.walk_of(level.points), no_tints),
                   level.canvas);
}

}  // namespace ifsfit
