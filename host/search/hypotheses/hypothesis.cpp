#include "search/hypotheses/hypothesis.hpp"

#include "model/extent.hpp"
#include "search/hypotheses/settings.hpp"
#include "search/refine/painting.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// On a grid whose cells have their centres at whole numbers.
Tree::Drawing draw_limbs(SearchContext& context, const Model& model, const Affine& to_cells,
                         const Grid& grid) {
  return context.draw(
      Tree(model, translation({0.5, 0.5}) * to_cells, {grid.width, grid.height}, kMostSketchLimbs));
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
  for (const int cluster : clusters_under(maps, reading->target))
    sketch.tints.push_back(cluster % detail::kTints);
  if (!trunk) {
    sketch.walk = context.walk_of(
        tone ? std::min<std::int64_t>(kShadedPointsFactor * points, 2 * kMostPoints) : points);
    sketch.game.add(maps, to_cells, rule);
    return sketch;
  }
  const Tree::Drawing drawing = draw_limbs(context, *this, to_cells, grid);
  sketch.marks.resize(drawing.coverage.total());
  for (int at = 0; at < std::ssize(sketch.marks); ++at) {
    const int count = cvRound(kCoverageSteps * drawing.coverage(at));
    if (count == 0) continue;
    // Trees are mostly coloured by depth.
    const bool is_by_depth = drawing.owners(at) == 0 || !trunk->is_start_shape;
    sketch.marks[at] = count | detail::tint_bit(is_by_depth ? drawing.depths(at) % detail::kTints
                                                            : sketch.tints[drawing.owners(at) - 1]);
  }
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
  cv::findNonZero(
      draw_limbs(context, hypothesis, level.to_cells, level.canvas->grid).coverage > kInkCoverage,
      cells);
  std::vector<detail::FieldPoint> points(cells.size());
  std::ranges::transform(cells, points.begin(), [](cv::Point2f cell) {
    return detail::FieldPoint{cell.x, cell.y};
  });
  const auto drawn = std::make_shared<ProbeField>(ProbeField{level.canvas, std::move(points)});
  return context.run(CopiesCall{drawn, {drawn->whole_copy({})}}).counts.front();
}

}  // namespace ifsfit
