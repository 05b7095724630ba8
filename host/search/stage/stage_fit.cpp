#include "search/stage/stage_fit.hpp"

#include "search/core/alignment.hpp"
#include "search/stage/settings.hpp"
#include "search/stage/start_shape.hpp"
#include "search/trees/trunk_shapes.hpp"

namespace ifsfit {
namespace {

using namespace settings;
using Freedom = TreeFitter::Freedom;

/// The error is a share of the ink, so a solid figure would pass with its outline far off.
double error_per_outline(const TreeFitter& fitter, const TreeFit& stage) {
  const cv::Mat1b& ink = fitter.ink();
  return stage.error * stage.error * cv::countNonZero(ink) /
         cv::countNonZero(ink & within_reach(~ink, 1));
}

/// A line or a triangle draws the stage well only once its few corners are right. So the plainest
/// is refined beside the closest, and wins unless it stays clearly worse.
TreeFit refined_best_of(TreeFitter& fitter, std::vector<TreeFit> stages, Freedom freedom) {
  fitter.measure(stages, kTreeBlurs.back());
  TreeFit& plainest = *std::ranges::min_element(stages, {}, [](const TreeFit& fit) {
    return std::pair(fit.corners() > kPlainCorners || fit.trunk().parts.size() > 1, fit.error);
  });
  TreeFit& closest = *std::ranges::min_element(stages, {}, &TreeFit::priced_error);
  for (const double blur : std::span(kTreeBlurs).subspan(1)) {
    fitter.refine(plainest, blur, freedom);
    if (&closest != &plainest) fitter.refine(closest, blur, freedom);
  }
  return plainest.error < closest.error + kTrunkMargin / 2 ? plainest : closest;
}

}  // namespace

Freedom freedom_for(const Code& code) {
  const bool are_similar = std::ranges::all_of(code, [](const Map& map) {
    const auto [larger, smaller] = singular_values(map.transform);
    return smaller > kSimilarPieces * larger;
  });
  return are_similar ? Freedom::kSimilarities : Freedom::kAll;
}

std::optional<TreeFit> fit_stage(SearchContext& context, TreeFitter& fitter, const Code& code,
                                 int rounds) {
  const Freedom freedom = freedom_for(code);
  std::vector<TreeFit> stages = stages_on_hull(fitter, code, rounds);
  std::ranges::move(stages_on_common_shape(context, fitter, code, rounds),
                    std::back_inserter(stages));
  fitter.measure(stages, kTreeBlurs.front());
  TreeFit rough = std::ranges::min(stages, {}, &TreeFit::priced_error);
  if (rough.error > kRoughStageError || error_per_outline(fitter, rough) > kPromisingStageError)
    return std::nullopt;
  for (const double blur : std::span(kTreeBlurs).first(2)) fitter.refine(rough, blur, freedom);
  if (error_per_outline(fitter, rough) > kNearStageError) return std::nullopt;

  stages = stages_on_common_shape(context, fitter, rough.model.maps, rough.trunk().depth);
  stages.push_back(std::move(rough));
  TreeFit stage = refined_best_of(fitter, std::move(stages), freedom);
  if (error_per_outline(fitter, stage) > kStageError || !is_usable(stage.model.maps))
    return std::nullopt;
  weigh_by_area(stage.model.maps);
  return stage;
}

int deepest_stage(const Target& target, const Code& code, double least_leaf_pixels) {
  const double pixels = attractor_box(code).longer_side() * target.to_pixels().a;
  const double ratio = leaf_ratio(code);
  int rounds = 1;
  while (code.size() > 1 && std::pow(code.size(), rounds + 1) <= kMostStageLeaves &&
         pixels * std::pow(ratio, rounds + 1) >= least_leaf_pixels)
    ++rounds;
  return rounds;
}

}  // namespace ifsfit
