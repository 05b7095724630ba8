#include "search/hypotheses/hypothesis.hpp"

#include "model/extent.hpp"
#include "render/tree.hpp"
#include "search/hypotheses/settings.hpp"
#include "search/refine/painting.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// On a grid whose cells have their centres at whole numbers.
Tree tree_on(const Model& model, const Affine& to_cells, const Grid& grid) {
  return {model, translation({0.5, 0.5}) * to_cells, {grid.width, grid.height}, kMostSketchLimbs};
}

}  // namespace

double Hypothesis::price() const {
  return static_cast<double>(maps.size()) + (kind() == Kind::kAttractor ? 0 : kMapsPerKind) +
         kMapsPerPlacement * static_cast<double>(placements.size());
}

Hypothesis Hypothesis::of(const ReadingPtr& reading, const Model& model) {
  Hypothesis own{conjugate(model, inverse(reading->target.to_user_plane)), reading};
  normalise_probabilities(own.maps);
  return own;
}

Sketch Hypothesis::sketch(SearchContext& context, const Affine& to_cells, const Grid& grid,
                          std::int64_t points) const {
  Sketch sketch;
  if (is_tree()) {
    sketch.painting = tree_on(*this, to_cells, grid).scene();
    return sketch;
  }
  std::vector<std::uint8_t> tints;
  for (const int cluster : clusters_under(maps, reading->target))
    tints.push_back(cluster % detail::kTints);
  if (trunk) {
    sketch.painting = tree_on(*this, to_cells, grid).scene([&](const Mark& mark) {
      sketch.tints.push_back(mark.path.size() > 1 ? tints[mark.path[1].map] : 0);
    });
    return sketch;
  }
  sketch.tints = std::move(tints);
  sketch.walk = context.walk_of(
      tone ? std::min<std::int64_t>(kShadedPointsFactor * points, 2 * kMostPoints) : points);
  sketch.games.add(maps, to_cells, rule);
  return sketch;
}

Counts counts_of(SearchContext& context, const Hypothesis& hypothesis, const Level& level) {
  if (!hypothesis.trunk) {
    return context
        .score(level, {&hypothesis.maps, 1}, context.walk_of(level.points), ColorHits::kSkip,
               {&hypothesis.rule, hypothesis.rule.empty() ? 0U : 1U})
        .counts.front();
  }
  std::vector<cv::Point> cells;
  cv::findNonZero(tree_on(hypothesis, level.to_cells, level.canvas->grid).ink(context), cells);
  std::vector<detail::FieldPoint> points(cells.size());
  std::ranges::transform(cells, points.begin(), [](cv::Point2f cell) {
    return detail::FieldPoint{cell.x, cell.y};
  });
  const auto drawn = std::make_shared<ProbeField>(ProbeField{level.canvas, std::move(points)});
  return context.run(CopiesCall{drawn, {drawn->whole_copy({})}}).counts.front();
}

}  // namespace ifsfit
