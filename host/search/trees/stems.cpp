#include "search/trees/stems.hpp"

#include "search/trees/settings.hpp"
#include "search/trees/trunk_shapes.hpp"

namespace ifsfit {
namespace {

using namespace settings;

bool runs_along(const cv::Mat1b& marks, Point from, Point to) {
  const int steps = cvCeil(length(to - from));
  int off = 0;
  for (int step = 0; step < steps; ++step)
    off += is_marked(marks, from + (step + 0.5) / steps * (to - from)) ? 0 : 1;
  return 10 * off <= steps;
}

bool is_on_the_way(Point from, Point by, Point to) {
  return length(by - from) < length(to - from) &&
         std::abs(cross_product(to - from, by - from)) < kStraightStem * length(to - from);
}

/// The end of a stroke that lies farthest from the crown, drawn back to where there is ink.
Point foot_of(const TreeFit& fit, const cv::Mat1b& ink) {
  std::vector<std::array<Point, 2>> ways;
  for (const TrunkPart& part : fit.trunk().parts) {
    ways.push_back({part.points.front(), part.points.back()});
    ways.push_back({part.points.back(), part.points.front()});
  }
  const Point crown = fixed_point(mean_map(fit.model.maps));
  auto [foot, top] =
      std::ranges::max(ways, {}, [&](const auto& way) { return length(way[0] - crown); });
  const cv::Mat1b near_ink = within_reach(ink, 1);
  while (!is_marked(near_ink, foot) && length(top - foot) > 1)
    foot = foot + (1 / length(top - foot)) * (top - foot);
  return foot;
}

}  // namespace

std::vector<TrunkPart> stems_to_copies(const Code& code, Point foot, const cv::Mat1b& near_ink) {
  std::vector<Point> feet;
  for (const Map& map : code) feet.push_back(map.transform * foot);
  std::ranges::stable_sort(feet, {}, [&](Point own) { return length(own - foot); });
  std::vector<Point> joints{foot};
  std::vector<TrunkPart> stems;
  for (const Point own : feet) {
    std::ranges::stable_sort(joints, {}, [&](Point joint) { return length(joint - own); });
    if (length(joints.front() - own) < kJointReach) continue;
    const auto found =
        std::ranges::find_if(joints, [&](Point joint) { return runs_along(near_ink, joint, own); });
    if (found == joints.end()) return {};
    const Point joint = *found;
    const auto same_line = std::ranges::find_if(stems, [&](const TrunkPart& stem) {
      return length(stem.points.back() - joint) == 0 &&
             is_on_the_way(stem.points.front(), joint, own);
    });
    if (same_line != stems.end())
      same_line->points.back() = own;
    else
      stems.push_back({PartKind::kStroke, {joint, own}});
    joints.push_back(own);
  }
  return stems;
}

void join_copies(TreeFitter& fitter, TreeFit& fit) {
  const auto is_stroke = [](const TrunkPart& part) { return part.kind == PartKind::kStroke; };
  if (fit.trunk().is_start_shape || !std::ranges::all_of(fit.trunk().parts, is_stroke)) return;
  TreeFit joined{conjugate(fit.model, fitter.to_cells())};
  const Point foot = foot_of(joined, fitter.ink());
  joined.trunk().parts = stems_to_copies(joined.model.maps, foot, within_reach(fitter.ink(), 2));
  if (joined.trunk().parts.empty()) return;
  const std::vector<Joint> joints = joints_of(joined.model.maps, joined.trunk(), kJointReach);
  joined = TreeFit{conjugate(joined.model, inverse(fitter.to_cells()))};
  joined.joints = joints;
  close_joints(joined.model.maps, joined.trunk(), joints);
  // A longer trunk draws what the last level of a short one did.
  TreeFit shallower = joined;
  shallower.trunk().depth = std::max(joined.trunk().depth - 1, 1);
  for (TreeFit* each : {&joined, &shallower}) fitter.measure(*each, kTreeBlurs[1]);
  if (shallower.error < joined.error) joined = std::move(shallower);
  for (const double blur : std::span(kTreeBlurs).subspan(1))
    fitter.refine(joined, blur, TreeFitter::Freedom::kSimilarities);
  if (joined.error < fit.error + kJoinedError) fit = std::move(joined);
}

}  // namespace ifsfit
