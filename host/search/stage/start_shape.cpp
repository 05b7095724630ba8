#include "search/stage/start_shape.hpp"

#include <opencv2/imgproc.hpp>

#include "backend/work.hpp"
#include "lsystem/route.hpp"
#include "search/stage/settings.hpp"
#include "search/trees/trunk_shapes.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// Parts that only touch count as two.
cv::Mat1b largest_body(const cv::Mat1b& marks) {
  cv::Mat1i labels;
  cv::Mat1i stats;
  cv::Mat centres;
  const int parts =
      cv::connectedComponentsWithStats(~within_reach(~marks, 1), labels, stats, centres, 4);
  if (parts <= 2) return marks;
  cv::Point largest;
  cv::minMaxLoc(stats.col(cv::CC_STAT_AREA).rowRange(1, parts), nullptr, nullptr, nullptr,
                &largest);
  return marks & within_reach(labels == largest.y + 1);
}

/// Where nearly all leaves have ink, once they are taken back to full size. Each of `leaves` leads
/// from the marks to the ink's cells.
cv::Mat1b common_marks(const cv::Mat1b& ink, std::span<const Affine> leaves, int side) {
  cv::Mat1f sum = cv::Mat1f::zeros(side, side);
  for (const Affine& leaf : leaves) {
    const Affine m = conjugate(leaf, translation({-0.5, -0.5}));
    cv::Mat1b pulled;
    cv::warpAffine(ink, pulled, cv::Matx23d(m.a, m.b, m.e, m.c, m.d, m.f), sum.size(),
                   cv::INTER_LINEAR | cv::WARP_INVERSE_MAP);
    cv::accumulate(pulled, sum);
  }
  double most = 0;
  cv::minMaxLoc(sum, nullptr, &most);
  return sum >= kCommonInk * std::max(most, 0.5 * UINT8_MAX * static_cast<double>(leaves.size()));
}

TreeFit stage_of(const Code& code, Trunk shape, int rounds) {
  shape.depth = rounds;
  shape.is_start_shape = true;
  return {{.maps = code, .trunk = std::move(shape)}};
}

}  // namespace

// A map may shrink one axis in each round, so two rounds tell how fast the leaves shrink.
double leaf_ratio(const Code& code) {
  double ratio = 0;
  for (const Affine& leaf : compositions_of(lower(code), 2))
    ratio = std::max(ratio, std::sqrt(singular_values(leaf).larger));
  return ratio;
}

std::vector<TreeFit> stages_on_hull(const TreeFitter& fitter, const Code& code, int rounds) {
  TrunkPart hull = hull_of(code, kStageHullTolerance);
  const double cell = 1 / fitter.to_cells().a;
  std::vector<TreeFit> stages{stage_of(code, {.parts = {hull}, .pen = cell / 2}, rounds)};
  if (hull.kind == PartKind::kStroke) return stages;
  if (const auto ends = curve_ends(code)) {
    const TrunkPart line{PartKind::kStroke, {ends->front(), ends->back()}};
    stages.push_back(stage_of(code, {.parts = {line}, .pen = cell}, rounds));
  }
  hull.kind = PartKind::kOutline;
  stages.push_back(stage_of(code, {.parts = {hull}, .pen = cell}, rounds));
  return stages;
}

std::vector<TreeFit> stages_on_common_shape(SearchContext& context, const TreeFitter& fitter,
                                            const Code& code, int rounds) {
  const Box box = attractor_box(code);
  const double extent = (1 + 2 * kStartShapeMargin) * box.longer_side();
  const double shrink = std::pow(leaf_ratio(code), rounds);
  const int side =
      std::clamp(cvRound(2 * extent * shrink * fitter.to_cells().a), 1, kMostShapeCells);
  const Affine from_marks = translation(box.centre() - 0.5 * Point{extent, extent}) *
                            scaling(extent / side, extent / side);
  std::vector<Affine> leaves = compositions_of(lower(code), rounds);
  Random(0).shuffle(leaves);
  leaves.resize(std::min<std::size_t>(leaves.size(), kPulledLeaves));
  for (Affine& leaf : leaves) leaf = fitter.to_cells() * leaf * from_marks;
  context.log.add_work(pixel_work(leaves.size() * side * side, 3));

  // Thin lines that are a cell apart share nothing, until they are widened.
  const cv::Mat1b marks =
      common_marks(within_reach(fitter.ink(), context.target.has_body ? 0 : 1), leaves, side);
  std::vector<Trunk> shapes = trunk_shapes(marks);
  // If every piece has a neighbour on the same side, the marks hold a part of that too.
  if (const cv::Mat1b body = largest_body(marks); cv::countNonZero(body != marks) > 0)
    std::ranges::move(trunk_shapes(body), std::back_inserter(shapes));

  std::vector<TreeFit> stages;
  for (const Trunk& shape : shapes) {
    TreeFit stage = stage_of(code, conjugate(shape, from_marks), rounds);
    Trunk& own = stage.trunk();
    if (own.pen_shrinks) continue;
    own.pen *= shrink;
    stages.push_back(stage);
    if (own.parts.front().kind == PartKind::kPolygon) continue;
    own.pen = 1 / fitter.to_cells().a;
    stages.push_back(std::move(stage));
  }
  return stages;
}

}  // namespace ifsfit
