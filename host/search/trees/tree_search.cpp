#include "search/trees/tree_search.hpp"

#include <numeric>
#include <opencv2/imgproc.hpp>

#include "backend/work.hpp"
#include "model/extent.hpp"
#include "search/trees/settings.hpp"
#include "search/trees/trunk_shapes.hpp"

namespace ifsfit {
namespace {

using namespace settings;
using Freedom = TreeFitter::Freedom;

/// A trunk is first judged by its first few levels, which small errors in the maps hardly move.
constexpr int kShallowDepth = 2;
/// Of a curve's line: the ends of its copies must meet to within this.
constexpr double kCurveGap = 0.04;
constexpr int kShapeCells = 160;
constexpr int kPlainCorners = 4;
constexpr int kCornersPerMap = kCoefficients / 2;

cv::Mat1b within_reach(const cv::Mat1b& marks, int reach = kCopyTolerance) {
  cv::Mat1b grown;
  cv::dilate(marks, grown, cv::Mat1b::ones(2 * reach + 1, 2 * reach + 1));
  return grown;
}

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

double priced_error(const TreeFit& fit) { return fit.error + kCornerPrice * corners_of(fit.trunk); }

/// How far the ends of a line and of its copies are from meeting in pairs, for its length.
double gap_in_curve(const Code& code, Point from, Point to) {
  std::vector<Point> ends{from, to};
  for (const Map& map : code) ends.insert(ends.end(), {map.transform * from, map.transform * to});
  double widest = 0;
  for (std::size_t own = 0; own < ends.size(); ++own) {
    double nearest = Box::kFar;
    for (std::size_t other = 0; other < ends.size(); ++other) {
      if (other / 2 != own / 2)
        nearest = std::min(nearest, squared_length(ends[own] - ends[other]));
    }
    widest = std::max(widest, nearest);
  }
  return std::sqrt(widest) / length(to - from);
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
    TreeFit& fit =
        fits.emplace_back(TreeFit{remainder.code, conjugate(shape, inverse(fitter_.to_cells()))});
    fit.trunk.depth = kShallowDepth;
    const cv::Mat1b drawn = fitter_.draw(fit).coverage > 0.25;
    fit.error = cv::countNonZero(remainder.trunk & ~within_reach(drawn, 1)) / marks +
                cv::countNonZero(drawn & ~near_ink_) / rim_of(drawn);
  }
  std::ranges::stable_sort(fits, {}, priced_error);
  fits.resize(std::min<std::size_t>(fits.size(), kTrunksTried));
  const double least = fits.empty() ? 0 : fits.front().error;
  std::erase_if(fits, [&](const TreeFit& fit) {
    return fit.error > std::min(2 * kTrunkMargin, least + kTrunkMargin);
  });
  return fits;
}

// One deep drawing tells at which depth each cell is first drawn, and so the error of every depth.
void TreeSearch::choose_depth(TreeFit& fit) const {
  fit.trunk.depth = kDeepestTree;
  const cv::Mat1w levels = fitter_.draw(fit).depths;
  cv::Mat1w nearest;
  cv::erode(levels, nearest, cv::Mat1b::ones(kCopyTolerance, kCopyTolerance));
  const cv::Mat1b beside_ink = within_reach(fitter_.ink(), 1);
  std::array<int, kDeepestTree + 1> gains{};
  for (int at = 0; at < static_cast<int>(levels.total()); ++at) {
    if (fitter_.ink()(at) != 0 && nearest(at) <= kDeepestTree) ++gains[nearest(at)];
    if (beside_ink(at) == 0 && levels(at) <= kDeepestTree) --gains[levels(at)];
  }
  std::partial_sum(gains.begin(), gains.end(), gains.begin());
  fit.trunk.depth =
      static_cast<int>(std::max_element(gains.begin() + 1, gains.end()) - gains.begin());
}

// A copy that lies wholly within a solid trunk draws nothing.
void TreeSearch::drop_idle_maps(TreeFit& fit) {
  for (auto map = std::ssize(fit.code) - 1;
       map >= 0 && std::ssize(fit.code) > context_.parameters.maps.least; --map) {
    TreeFit fewer = fit;
    fewer.code.erase(fewer.code.begin() + map);
    fitter_.measure(fewer, kTreeBlurs.back());
    if (fewer.error < (1 + kStretchGain) * fit.error + kCornersPerMap * kCornerPrice)
      fit = std::move(fewer);
  }
}

// The trunk was cut out by the first maps, and a wrong one leaves it in shreds. The refined maps
// may leave a plain shape.
void TreeSearch::simplify_trunk(TreeFit& fit) {
  if (fit.trunk.is_start_shape || corners_of(fit.trunk) <= kPlainCorners) return;
  const std::optional<Remainder> remainder = remainder_of(fit.code);
  if (!remainder) return;
  std::vector<TreeFit> others = likeliest_trunks(*remainder);
  std::erase_if(others, [&](const TreeFit& other) {
    return corners_of(other.trunk) >= corners_of(fit.trunk);
  });
  if (others.empty()) return;
  TreeFit& plainer = others.front();
  plainer.trunk.depth = fit.trunk.depth;
  for (const double blur : std::span(kTreeBlurs).subspan(1))
    fitter_.refine(plainer, blur, Freedom::kSimilarities);
  if (priced_error(plainer) >= priced_error(fit)) return;
  fit = std::move(plainer);
  drop_idle_maps(fit);
}

// The copies of a trunk that is too short can make up for it by starting too low, and so leave a
// gap at every fork.
void TreeSearch::close_forks(TreeFit& fit) {
  const std::vector<TrunkPart>& parts = fit.trunk.parts;
  if (fit.trunk.is_start_shape || parts.size() != 1 || parts.front().points.size() != 2) return;
  for (const int foot : {0, 1}) {
    TreeFit joined = fit;
    const std::vector<Point>& ends = joined.trunk.parts.front().points;
    const auto gap_of = [&](const Map& map) { return ends[1 - foot] - map.transform * ends[foot]; };
    const double near = kWidestFork * length(ends[1] - ends[0]);
    Point mean;
    int count = 0;
    for (const Map& map : joined.code) {
      if (length(gap_of(map)) < near) mean = mean + (1.0 / ++count) * (gap_of(map) - mean);
    }
    if (length(mean) * fitter_.to_cells().a < 1) continue;
    joined.trunk.parts.front().points[1 - foot] = ends[1 - foot] - mean;
    for (const double blur : kTreeBlurs) fitter_.refine(joined, blur, Freedom::kSimilarities);
    if (joined.error < fit.error) fit = std::move(joined);
  }
}

void TreeSearch::start(std::vector<TreeFit> fits, double most_error) {
  rivals_ = std::move(fits);
  most_error_ = most_error;
  pass_ = next_rival_ = 0;
  for (TreeFit& fit : rivals_) fitter_.measure(fit, kTreeBlurs.front());
  std::erase_if(rivals_,
                [&](const TreeFit& fit) { return fit.error > most_error + kCleanTreeError; });
  keep_better_half();
  if (is_busy()) first_guess_ = rivals_.front();
}

void TreeSearch::keep_better_half() {
  std::ranges::stable_sort(rivals_, {}, priced_error);
  rivals_.resize((rivals_.size() + 1) / 2);
}

TreeFit TreeSearch::finished(TreeFit fit) {
  drop_idle_maps(fit);
  simplify_trunk(fit);
  close_forks(fit);
  TreeFit stretched = fit;
  fitter_.refine(stretched, kTreeBlurs.back(), Freedom::kAll);
  if (stretched.error < (1 - kStretchGain) * fit.error) fit = std::move(stretched);
  weigh_by_area(fit.code);
  return fit;
}

// In a dense crown, maps that are a little off can make up for a wrong depth. The first levels are
// out in the open, and lead to the right maps.
TreeFit TreeSearch::from_first_levels(TreeFit fit) {
  fit.trunk.depth = std::clamp(fit.trunk.depth - 2, kShallowDepth, 2 * kShallowDepth);
  for (const double blur : kTreeBlurs) fitter_.refine(fit, blur, Freedom::kSimilarities);
  choose_depth(fit);
  for (int pass = 0; pass < 2; ++pass)
    fitter_.refine(fit, kTreeBlurs.back(), Freedom::kSimilaritiesAndDepth);
  weigh_by_area(fit.code);
  return fit;
}

std::optional<TreeFit> TreeSearch::advance() {
  if (pass_ > kTreeBlurs.size()) {
    const double to_beat = std::exchange(rivals_, {}).front().error;
    TreeFit again = from_first_levels(first_guess_);
    return again.error < to_beat ? std::optional(std::move(again)) : std::nullopt;
  }
  if (pass_ == kTreeBlurs.size()) {
    const TreeFit best = rivals_.front() = finished(rivals_.front());
    ++pass_;
    if (best.error < kCleanTreeError || best.trunk.is_start_shape ||
        best.trunk.parts.front().kind == PartKind::kPolygon)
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
  if (code.size() > kMostTreeMaps || context_.target.has_body) return;
  // A curve's end is the image of one of its ends.
  std::vector<Point> ends;
  for (const Map& inner : code) {
    for (const Map& outer : code)
      ends.insert(ends.end(), {outer.transform * fixed_point(inner.transform),
                               fixed_point(outer.transform * inner.transform)});
  }
  TreeFit line{code, {.is_start_shape = true, .pen = 1.5 / fitter_.to_cells().a}, kCurveGap};
  for (auto from = ends.begin(); from != ends.end(); ++from) {
    for (auto to = ends.begin(); to != from; ++to) {
      const double gap = length(*to - *from) > kWithinReach ? gap_in_curve(code, *from, *to) : 1;
      if (gap >= line.error) continue;
      line.error = gap;
      line.trunk.parts = {{PartKind::kStroke, {*from, *to}}};
    }
  }
  if (line.trunk.parts.empty()) return;
  std::vector<TreeFit> depths;
  const double scale = std::pow(std::abs(determinant(code.front().transform)), 0.5);
  for (line.trunk.depth = 2;
       line.trunk.depth <= kDeepestTree && std::pow(scale, line.trunk.depth) * kTreeCells > 2;
       ++line.trunk.depth) {
    fitter_.measure(line, kTreeBlurs[1]);
    depths.push_back(line);
  }
  std::ranges::stable_sort(depths, {}, &TreeFit::error);
  depths.resize(std::min<std::size_t>(depths.size(), kTrunksTried));
  start(std::move(depths), kPromisingTreeError);
}

std::optional<Trunk> TreeSearch::start_shape_of(const Code& code, int rounds,
                                                std::span<const Point> shape) {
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
    TreeFit fit{code, conjugate(guess, inverse(to_marks))};
    fit.trunk.depth = rounds;
    fit.trunk.is_start_shape = true;
    if (!fit.trunk.pen_shrinks) fit.trunk.pen *= leaf_scale;
    fitter_.measure(fit, kTreeBlurs.back());
    fits.push_back(fit);
    // Thin lines were widened to find what they share, so the shape overstates their pen.
    if (fit.trunk.parts.front().kind == PartKind::kPolygon || fit.trunk.pen_shrinks) continue;
    fit.trunk.pen = 1 / context_.target.to_pixels().a;
    fitter_.measure(fit, kTreeBlurs.back());
    fits.push_back(std::move(fit));
  }
  if (fits.empty()) return std::nullopt;
  // The same part of a neighbour may also touch the shape. The longest stroke is then tried alone.
  if (TreeFit alone = *std::ranges::min_element(fits, {}, priced_error);
      alone.trunk.parts.size() > 1) {
    alone.trunk.parts = {std::ranges::max(alone.trunk.parts, {}, [](const TrunkPart& part) {
      return length(part.points.back() - part.points.front());
    })};
    fitter_.measure(alone, kTreeBlurs.back());
    fits.push_back(std::move(alone));
  }
  const auto with_true_corners = [&](const TreeFit& rough) {
    TreeFit fit = rough;
    fitter_.refine(fit, kTreeBlurs[1], Freedom::kSimilarities);
    fit.code = code;
    fitter_.measure(fit, kTreeBlurs.back());
    return fit.error < rough.error ? fit : rough;
  };
  // A line or a triangle draws the stage well only once its few corners are right.
  const TreeFit& plainest = *std::ranges::min_element(fits, {}, [](const TreeFit& fit) {
    return std::pair(corners_of(fit.trunk) > kPlainCorners || fit.trunk.parts.size() > 1,
                     fit.error);
  });
  const TreeFit& nearest = *std::ranges::min_element(fits, {}, priced_error);
  const TreeFit plain = with_true_corners(plainest);
  const TreeFit closest = &nearest == &plainest ? plain : with_true_corners(nearest);
  return plain.error < closest.error + kTrunkMargin / 2 ? plain.trunk : closest.trunk;
}

}  // namespace ifsfit
