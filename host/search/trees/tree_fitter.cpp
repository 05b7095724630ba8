#include "search/trees/tree_fitter.hpp"

#include <opencv2/imgproc.hpp>

#include "backend/work.hpp"
#include "cpu/painting.hpp"
#include "lsystem/route.hpp"
#include "model/parallel.hpp"
#include "picture/backdrop.hpp"
#include "search/core/alignment.hpp"
#include "search/trees/edge_equations.hpp"
#include "search/trees/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

constexpr double kPenStep = 1.2;

/// How much of each pixel the ink covers. A line's own strength is that of its middle.
cv::Mat1f coverage_of(const Picture& picture, const Ink& ink, cv::Rect box) {
  const cv::Mat1b mask = as_matrix(ink.mask)(box);
  const cv::Mat1b contrast = contrast_to_paper(picture, ink, box);
  cv::Mat1b strongest;
  cv::Mat1b inner;
  cv::dilate(contrast, strongest, cv::Mat());
  cv::erode(mask, inner, cv::Mat());
  cv::Mat1f coverage;
  cv::divide(contrast, cv::max(strongest, 1), coverage, 1, CV_32F);
  coverage.setTo(1, inner);
  coverage.setTo(0, mask == 0);
  return coverage;
}

}  // namespace

TreeFitter::TreeFitter(SearchContext& context, const Picture& picture, const Ink& ink)
    : context_(context) {
  const cv::Rect box = rect_of(bounds_of(ink.mask));
  context.log.add_work(pixel_work(box.area(), 6));
  const double shrink =
      std::min(1.0, static_cast<double>(kTreeCells) / std::max(box.width, box.height));
  const cv::Size size(std::max(1, cvRound(shrink * box.width)),
                      std::max(1, cvRound(shrink * box.height)));
  cv::resize(coverage_of(picture, ink, box), coverage_, size, 0, 0, cv::INTER_AREA);
  // A drawn line is at least a cell wide, so a thinner one is made as strong.
  coverage_ = cv::min(coverage_ / shrink, 1);
  const int margin = cvCeil(kMargin * kTreeCells / 2);
  cv::copyMakeBorder(coverage_, coverage_, margin, margin, margin, margin, cv::BORDER_CONSTANT, 0);
  marks_ = coverage_ > 0.25;
  to_cells_ = translation(margin * Point{1, 1}) *
              scaling(static_cast<double>(size.width) / box.width,
                      static_cast<double>(size.height) / box.height) *
              translation(-1 * Point{static_cast<double>(box.x), static_cast<double>(box.y)}) *
              context.target.to_pixels();
}

Tree TreeFitter::tree_of(const TreeFit& fit) const {
  return {lower(fit.model), to_cells_, coverage_.size(),
          fit.trunk().is_start_shape ? kMostFittedStageLimbs : kMostFittedLimbs};
}

cv::Mat1b TreeFitter::ink_of(const TreeFit& fit) const { return tree_of(fit).ink(context_); }

cv::Mat1b TreeFitter::depths_of(const TreeFit& fit) const { return tree_of(fit).depths(context_); }

void TreeFitter::use_blur(double blur) {
  blur_ = blur;
  if (blurred_inks_.contains(blur)) return;
  cv::Mat1b bytes;
  coverage_.convertTo(bytes, CV_8U, detail::kFullCoverage);
  const auto field = std::make_shared<InkField>(
      blurred_ink({bytes.data, bytes.total()}, bytes.cols, gaussian_blur(blur)));
  blurred_inks_[blur] = {field, cv::norm(field->coverage)};
}

double TreeFitter::error_of(std::uint64_t square_error) const {
  return std::sqrt(static_cast<double>(square_error)) / blurred_inks_.at(blur_).norm;
}

void TreeFitter::measure(std::span<TreeFit> fits, double blur) {
  if (fits.empty()) return;
  use_blur(blur);
  CompareCall call{blurred_inks_.at(blur).field, std::vector<SampledPainting>(fits.size())};
  parallel_tasks(fits.size(), [&](std::size_t index) {
    call.paintings[index].scene = tree_of(fits[index]).scene();
  });
  const Comparisons found = context_.run(call);
  for (std::size_t index = 0; index < fits.size(); ++index)
    fits[index].error = error_of(found.square_errors[index]);
}

TreeFitter::Edges TreeFitter::sampled(TreeFit& fit) const {
  Edges edges{tree_of(fit)};
  CompareCall call{blurred_inks_.at(blur_).field, {{}}};
  SampledPainting& painting = call.paintings.front();
  EdgeSampler sampler(fit, edges.tree, to_cells_, blur_, coverage_.size());
  painting.scene =
      edges.tree.scene([&](const Mark& mark) { sampler.list_cells(mark, painting.cells); });
  Comparisons found = context_.run(call);
  fit.error = error_of(found.square_errors.front());
  edges.samples = std::move(found.samples);
  return edges;
}

bool TreeFitter::try_change(TreeFit& fit, TreeFit changed, Edges* edges) {
  if (!std::ranges::all_of(transforms_of(changed.model.maps), [](const Affine& map) {
        return is_usable(map) && singular_values(map).larger < kMostFactorRadius;
      }))
    return false;
  if (changed.ends_meet) {
    std::vector<Point>& line = changed.trunk().parts.front().points;
    std::ranges::copy(limit_of_line(changed.model.maps, fit.trunk().parts.front().points),
                      line.begin());
  }
  close_joints(changed.model.maps, changed.trunk(), changed.joints);
  std::optional<Edges> own;
  if (edges != nullptr)
    own = sampled(changed);
  else
    measure(changed, blur_);
  if (!(changed.error < fit.error)) return false;
  fit = std::move(changed);
  if (own) *edges = std::move(*own);
  return true;
}

void TreeFitter::take_steps(TreeFit& fit, Freedom freedom) {
  constexpr std::array<StepTrial, 2> kTrials{{{kTreeDamping, 1.2}, {kTreeDamping, 0.4}}};
  constexpr std::array kPlaceTrials{StepTrial{0}};
  const bool moves_as_one = freedom == Freedom::kPlace;
  Edges edges = sampled(fit);
  const auto linearise = [&] {
    context_.log.add_work(pixel_work(coverage_.total() + kTreeSamples * fit.corners(), 6));
    EdgeSampler sampler(fit, edges.tree, to_cells_, blur_, coverage_.size());
    EdgeEquations equations(fit, *blurred_inks_.at(blur_).field, edges.samples);
    edges.tree.for_each_mark([&](const Mark& mark) { sampler.add_to(equations, mark); });
    return moves_as_one ? equations.for_place() : equations.for_unknowns(freedom != Freedom::kAll);
  };
  const auto moved = [&](const Eigen::VectorXd& change) {
    if (moves_as_one) return fit.moved_by(plane_change(change));
    TreeFit own = fit;
    std::vector<double> unknowns = unknowns_of(fit.model);
    Eigen::Map<Eigen::VectorXd>(unknowns.data(), change.size()) += change;
    set_unknowns(own.model, unknowns);
    return own;
  };
  solve_least_squares(kTreeSteps, moves_as_one ? std::span<const StepTrial>(kPlaceTrials) : kTrials,
                      linearise, [&](const Eigen::VectorXd& change) {
                        const double before = fit.error;
                        if (!try_change(fit, moved(change), &edges)) return StepResult::kRefused;
                        return moves_as_one || fit.error < (1 - kNotableGain / 4) * before
                                   ? StepResult::kTaken
                                   : StepResult::kSettled;
                      });
}

void TreeFitter::drop_idle_maps(TreeFit& fit) {
  for (auto map = std::ssize(fit.model.maps) - 1;
       map >= 0 && std::ssize(fit.model.maps) > context_.parameters.maps.least; --map) {
    TreeFit fewer = fit;
    fewer.model.maps.erase(fewer.model.maps.begin() + map);
    measure(fewer, kTreeBlurs.back());
    if (fewer.error < (1 + kStretchGain) * fit.error + kCornersPerMap * kCornerPrice)
      fit = std::move(fewer);
  }
}

void TreeFitter::refine(TreeFit& fit, double blur, Freedom freedom) {
  use_blur(blur);
  const auto vary = [&](const auto& change) {
    for (const int direction : {1, -1}) {
      int gains = 0;
      for (; gains < kTreeSteps; ++gains) {
        TreeFit changed = fit;
        change(changed.trunk(), direction);
        if (changed.trunk() == fit.trunk() || !try_change(fit, std::move(changed), nullptr)) break;
      }
      if (gains > 0) return true;
    }
    return false;
  };
  take_steps(fit, freedom);
  const bool has_new_depth =
      freedom > Freedom::kSimilarities && vary([](Trunk& trunk, int direction) {
        trunk.depth = std::clamp(trunk.depth + direction, 1, kDeepestTree);
      });
  vary([](Trunk& trunk, int direction) { trunk.pen *= std::pow(kPenStep, direction); });
  if (has_new_depth) take_steps(fit, freedom);
}

}  // namespace ifsfit
