#include "search/trees/start_shape.hpp"

#include <opencv2/imgproc.hpp>

#include "search/core/settings.hpp"
#include "search/trees/trunk_shapes.hpp"

namespace ifsfit {
namespace {

using namespace settings;

constexpr int kShapeCells = 160;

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

}  // namespace

std::optional<Trunk> start_shape_of(SearchContext& context, TreeFitter& fitter, const Code& code,
                                    int rounds, std::span<const Point> shape) {
  if (shape.empty()) return std::nullopt;
  Box box;
  for (const Point point : shape) box.include(point);
  // The points lie on a square lattice, in rows.
  double spacing = std::max(box.longer_side(), kLeastSpread);
  for (std::size_t at = 1; at < shape.size(); ++at)
    spacing = std::min(spacing, length(shape[at] - shape[at - 1]));
  spacing = std::max(spacing, box.longer_side() / kShapeCells);
  const Affine to_marks =
      translation({2.5, 2.5}) * scaling(1 / spacing, 1 / spacing) * translation(-1 * box.low);
  cv::Mat1b marks =
      cv::Mat1b::zeros(cvCeil(box.size().y / spacing) + 5, cvCeil(box.size().x / spacing) + 5);
  for (const Point point : shape)
    marks(cvFloor((to_marks * point).y), cvFloor((to_marks * point).x)) = 255;

  const double leaf_scale = std::pow(std::abs(determinant(code.front().transform)), rounds / 2.0);
  std::vector<TreeFit> fits;
  // If every piece has a neighbour on the same side, the shape holds a part of that too.
  std::vector<Trunk> guesses = trunk_shapes(marks);
  if (const cv::Mat1b body = largest_body(marks); cv::countNonZero(body != marks) > 0)
    std::ranges::move(trunk_shapes(body), std::back_inserter(guesses));
  for (const Trunk& guess : guesses) {
    TreeFit fit{{.maps = code, .trunk = conjugate(guess, inverse(to_marks))}};
    fit.trunk().depth = rounds;
    fit.trunk().is_start_shape = true;
    if (!fit.trunk().pen_shrinks) fit.trunk().pen *= leaf_scale;
    fits.push_back(fit);
    // Thin lines were widened to find what they share, so the shape overstates their pen.
    if (fit.trunk().parts.front().kind == PartKind::kPolygon || fit.trunk().pen_shrinks) continue;
    fit.trunk().pen = 1 / context.target.to_pixels().a;
    fits.push_back(std::move(fit));
  }
  if (fits.empty()) return std::nullopt;
  fitter.measure(fits, kTreeBlurs.back());
  // The same part of a neighbour may also touch the shape. The longest stroke is then tried alone.
  if (TreeFit alone = *std::ranges::min_element(fits, {}, &TreeFit::priced_error);
      alone.trunk().parts.size() > 1) {
    alone.trunk().parts = {std::ranges::max(alone.trunk().parts, {}, [](const TrunkPart& part) {
      return length(part.points.back() - part.points.front());
    })};
    fitter.measure(alone, kTreeBlurs.back());
    fits.push_back(std::move(alone));
  }
  const auto with_true_corners = [&](const TreeFit& rough) {
    TreeFit fit = rough;
    fitter.refine(fit, kTreeBlurs[1], TreeFitter::Freedom::kSimilarities);
    fit.model.maps = code;
    fitter.measure(fit, kTreeBlurs.back());
    return fit.error < rough.error ? fit : rough;
  };
  // A line or a triangle draws the stage well only once its few corners are right.
  const TreeFit& plainest = *std::ranges::min_element(fits, {}, [](const TreeFit& fit) {
    return std::pair(fit.corners() > kPlainCorners || fit.trunk().parts.size() > 1, fit.error);
  });
  const TreeFit& nearest = *std::ranges::min_element(fits, {}, &TreeFit::priced_error);
  const TreeFit plain = with_true_corners(plainest);
  const TreeFit closest = &nearest == &plainest ? plain : with_true_corners(nearest);
  return plain.error < closest.error + kTrunkMargin / 2 ? plain.trunk() : closest.trunk();
}

}  // namespace ifsfit
