#include "search/trees/tree_search.hpp"

#include <numeric>
#include <opencv2/imgproc.hpp>

#include "backend/work.hpp"
#include "lsystem/route.hpp"
#include "model/extent.hpp"
#include "search/trees/settings.hpp"
#include "search/trees/stems.hpp"
#include "search/trees/trunk_shapes.hpp"

namespace ifsfit {
namespace {

using namespace settings;
using Freedom = TreeFitter::Freedom;

/// A trunk is first judged by its first few levels, which small errors in the maps hardly move.
constexpr int kShallowDepth = 2;

/// Errors are measured against this, or any blob would pass for a polygon.
double rim_of(const cv::Mat1b& marks) {
  return 1 + cv::countNonZero(marks & within_reach(~marks, 2));
}

/// Parts that lie near each other count as one.
cv::Mat1b larger_parts(const cv::Mat1b& marks) {
  cv::Mat1i labels;
  std::vector<int> sizes(cv::connectedComponents(within_reach(marks, 1), labels));
  for (int at = 0; at < static_cast<int>(marks.total()); ++at)
    sizes[labels(at)] += marks(at) != 0 ? 1 : 0;
  const double least = kLeastTrunkPart * std::ranges::max(sizes);
  cv::Mat1b kept = marks.clone();
  for (int at = 0; at < static_cast<int>(marks.total()); ++at)
    kept(at) = sizes[labels(at)] >= least ? kept(at) : 0;
  return kept;
}

}  // namespace

TreeSearch::TreeSearch(SearchContext& context, const Picture& picture, const Ink& ink)
    : context_(context), fitter_(context, picture, ink), near_ink_(within_reach(fitter_.ink())) {}

std::optional<TreeSearch::Remainder> TreeSearch::remainder_of(const Code& code) const {
  if (code.size() > kMostTreeMaps) return std::nullopt;
  const cv::Mat1b& ink = fitter_.ink();
  std::vector<cv::Point> cells;
  cv::findNonZero(ink, cells);
  context_.log.add_work(pixel_work(ink.total() + cells.size() * code.size(), 3));
  cv::Mat1b copies = cv::Mat1b::zeros(ink.size());
  cv::Mat1b copied = ink.clone();
  double beyond = 0;
  for (const Map& map : code) {
    if (singular_values(map.transform).larger >= kMostFactorRadius) return std::nullopt;
    const Affine in_cells = conjugate(map.transform, fitter_.to_cells());
    for (const cv::Point cell : cells) {
      const Point at = in_cells * Point{cell.x + 0.5, cell.y + 0.5};
      const bool is_inside = at.x >= 0 && at.y >= 0 && at.x < ink.cols && at.y < ink.rows;
      if (is_inside) copies(cvFloor(at.y), cvFloor(at.x)) = 255;
      if (is_inside && near_ink_(cvFloor(at.y), cvFloor(at.x)) != 0) continue;
      ++beyond;
      copied(cell) = 0;
    }
  }
  const auto all = static_cast<double>(cells.size());
  const double overhang = beyond / (all * static_cast<double>(code.size()));
  const cv::Mat1b left = ink & ~within_reach(copies);
  const double left_share = cv::countNonZero(left) / all;
  if (left_share < kLeastTrunkShare || left_share > kMostTrunkShare || overhang > kMostOverhang)
    return std::nullopt;
  // Ink whose own copies are missing is no part of the trunk, even if it joins on.
  return Remainder{code, larger_parts(left & copied),
                   left_share + overhang + kDoubtPerMap * static_cast<double>(code.size())};
}

Trunk TreeSearch::lengthened(Trunk trunk) const {
  const cv::Mat1b& ink = fitter_.ink();
  for (TrunkPart& part : trunk.parts) {
    const Point along = part.points.back() - part.points.front();
    if (part.kind != PartKind::kStroke || length(along) == 0) continue;
    for (const auto& [end, sign] :
         {std::pair(&part.points.front(), -1), {&part.points.back(), 1}}) {
      for (Point next = *end;
           cv::Rect({}, ink.size()).contains({cvFloor(next.x), cvFloor(next.y)}) &&
           ink(cvFloor(next.y), cvFloor(next.x)) != 0;
           next = next + sign / length(along) * along)
        *end = next;
    }
  }
  return trunk;
}

std::vector<TreeFit> TreeSearch::likeliest_trunks(const Remainder& remainder) const {
  context_.log.add_work(pixel_work(remainder.trunk.total(), 10));
  std::vector<Trunk> shapes;
  for (const Trunk& shape : trunk_shapes(remainder.trunk)) {
    shapes.push_back(shape);
    if (const Trunk longer = lengthened(shape); longer != shape) shapes.push_back(longer);
  }
  const double marks = rim_of(remainder.trunk);
  std::vector<TreeFit> fits;
  for (const Trunk& shape : shapes) {
    TreeFit& fit = fits.emplace_back(
        TreeFit{{.maps = remainder.code, .trunk = conjugate(shape, inverse(fitter_.to_cells()))}});
    fit.trunk().depth = kShallowDepth;
    const cv::Mat1b drawn = fitter_.ink_of(fit);
    fit.error = cv::countNonZero(remainder.trunk & ~within_reach(drawn, 1)) / marks +
                cv::countNonZero(drawn & ~near_ink_) / rim_of(drawn);
  }
  std::ranges::stable_sort(fits, {}, &TreeFit::priced_error);
  fits.resize(std::min<std::size_t>(fits.size(), kTrunksTried));
  const double least = fits.empty() ? 0 : fits.front().error;
  std::erase_if(fits, [&](const TreeFit& fit) {
    return fit.error > std::min(2 * kTrunkMargin, least + kTrunkMargin);
  });
  return fits;
}

// One deep drawing tells at which depth each cell is first drawn, and so the error of every depth.
void TreeSearch::choose_depth(TreeFit& fit) const {
  fit.trunk().depth = kDeepestTree;
  const cv::Mat1b levels = fitter_.depths_of(fit);
  cv::Mat1b nearest;
  cv::erode(levels, nearest, cv::Mat1b::ones(kCopyTolerance, kCopyTolerance));
  const cv::Mat1b beside_ink = within_reach(fitter_.ink(), 1);
  std::array<int, kDeepestTree + 1> gains{};
  for (int at = 0; at < static_cast<int>(levels.total()); ++at) {
    if (fitter_.ink()(at) != 0 && nearest(at) <= kDeepestTree) ++gains[nearest(at)];
    if (beside_ink(at) == 0 && levels(at) <= kDeepestTree) --gains[levels(at)];
  }
  std::partial_sum(gains.begin(), gains.end(), gains.begin());
  fit.trunk().depth =
      static_cast<int>(std::max_element(gains.begin() + 1, gains.end()) - gains.begin());
}

// The trunk was cut out by the first maps, and a wrong one leaves it in shreds. The refined maps
// may leave a plain shape.
void TreeSearch::simplify_trunk(TreeFit& fit) {
  if (fit.trunk().is_start_shape || fit.corners() <= kPlainCorners) return;
  const std::optional<Remainder> remainder = remainder_of(fit.model.maps);
  if (!remainder) return;
  std::vector<TreeFit> others = likeliest_trunks(*remainder);
  std::erase_if(others, [&](const TreeFit& other) { return other.corners() >= fit.corners(); });
  if (others.empty()) return;
  TreeFit& plainer = others.front();
  plainer.trunk().depth = fit.trunk().depth;
  for (const double blur : std::span(kTreeBlurs).subspan(1))
    fitter_.refine(plainer, blur, Freedom::kSimilarities);
  if (plainer.priced_error() >= fit.priced_error()) return;
  fit = std::move(plainer);
  fitter_.drop_idle_maps(fit);
}

void TreeSearch::start(std::vector<TreeFit> fits, double most_error) {
  rivals_ = std::move(fits);
  most_error_ = most_error;
  pass_ = next_rival_ = 0;
  fitter_.measure(rivals_, kTreeBlurs.front());
  std::erase_if(rivals_,
                [&](const TreeFit& fit) { return fit.error > most_error + kCleanTreeError; });
  keep_better_half();
  if (is_busy()) first_guess_ = rivals_.front();
}

void TreeSearch::keep_better_half() {
  std::ranges::stable_sort(rivals_, {}, &TreeFit::priced_error);
  rivals_.resize((rivals_.size() + 1) / 2);
}

TreeFit TreeSearch::finished(TreeFit fit) {
  fitter_.drop_idle_maps(fit);
  simplify_trunk(fit);
  join_copies(fitter_, fit);
  TreeFit stretched = fit;
  fitter_.refine(stretched, kTreeBlurs.back(), Freedom::kAll);
  if (stretched.error < (1 - kStretchGain) * fit.error) fit = std::move(stretched);
  weigh_by_area(fit.model.maps);
  return fit;
}

// In a dense crown, maps that are a little off can make up for a wrong depth. The first levels are
// out in the open, and lead to the right maps.
TreeFit TreeSearch::from_first_levels(TreeFit fit) {
  fit.trunk().depth = std::clamp(fit.trunk().depth - 2, kShallowDepth, 2 * kShallowDepth);
  for (const double blur : kTreeBlurs) fitter_.refine(fit, blur, Freedom::kSimilarities);
  choose_depth(fit);
  for (int pass = 0; pass < 2; ++pass)
    fitter_.refine(fit, kTreeBlurs.back(), Freedom::kSimilaritiesAndDepth);
  join_copies(fitter_, fit);
  weigh_by_area(fit.model.maps);
  return fit;
}

std::optional<TreeFit> TreeSearch::advance() {
  if (pass_ > kTreeBlurs.size()) {
    const double to_beat = std::exchange(rivals_, {}).front().error;
    TreeFit again = from_first_levels(first_guess_);
    return again.error < to_beat ? std::optional(std::move(again)) : std::nullopt;
  }
  if (pass_ == kTreeBlurs.size()) {
    TreeFit best = rivals_.front() = finished(rivals_.front());
    ++pass_;
    if (best.error < kCleanTreeError || best.trunk().is_start_shape ||
        best.trunk().parts.front().kind == PartKind::kPolygon)
      rivals_.clear();
    return best;
  }
  fitter_.refine(rivals_[next_rival_], kTreeBlurs.at(pass_), Freedom::kSimilaritiesAndDepth);
  if (++next_rival_ < rivals_.size()) return std::nullopt;
  next_rival_ = 0;
  if (pass_++ == 0) {
    least_error_ = std::min(least_error_, std::ranges::min(rivals_, {}, &TreeFit::error).error);
    std::erase_if(rivals_, [&](const TreeFit& fit) {
      return fit.error > std::min(most_error_, kRivalTreeError * least_error_);
    });
  }
  keep_better_half();
  return std::nullopt;
}

void TreeSearch::start_tree(const Remainder& remainder, bool must_be_clean) {
  std::vector<TreeFit> fits = likeliest_trunks(remainder);
  for (TreeFit& fit : fits) {
    choose_depth(fit);
  }
  // Branches that lie this deep on each other would not show as a tree.
  std::erase_if(fits, [&](const TreeFit& fit) {
    return fitter_.tree_of(fit).painted() > kMostTreeOverdraw * cv::countNonZero(near_ink_);
  });
  start(std::move(fits), must_be_clean ? kCleanTreeError : kPromisingTreeError);
}

void TreeSearch::start_curve(const Code& code) {
  if (code.size() > kMostTreeMaps) return;
  const auto ends = curve_ends(code);
  if (!ends) return;
  TreeFit line{{.maps = code,
                .trunk = Trunk{.parts = {{PartKind::kStroke, {ends->front(), ends->back()}}},
                               .is_start_shape = true,
                               .pen = 1.5 / fitter_.to_cells().a}}};
  std::vector<TreeFit> depths;
  const double scale = std::pow(std::abs(determinant(code.front().transform)), 0.5);
  for (line.trunk().depth = 2;
       line.trunk().depth <= kDeepestTree && std::pow(scale, line.trunk().depth) * kTreeCells > 2;
       ++line.trunk().depth)
    depths.push_back(line);
  fitter_.measure(depths, kTreeBlurs[1]);
  std::ranges::stable_sort(depths, {}, &TreeFit::error);
  depths.resize(std::min<std::size_t>(depths.size(), kTrunksTried));
  start(std::move(depths), kPromisingTreeError);
}

}  // namespace ifsfit
