#include "search/core/alignment.hpp"

#include "search/core/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

detail::AlignmentPlan plan_for(SearchContext& context, const Level& level, int steps, int cells,
                               float overshoot) {
  const Affine frame = level.to_cells * context.target.frame;
  return {.steps = steps,
          .frame = field_map(frame),
          .whiten = field_map(inverse(frame)),
          .cells = cells,
          .cells_per_map = kAlignCellsPerMap,
          .phase = static_cast<std::uint32_t>(context.random.bits()),
          .damping = kAlignDamping,
          .prior = kAlignPrior,
          .overshoot = overshoot,
          .longest_step = kLongestAlignStep,
          .faintest_influence = kFaintestInfluence,
          .vaguest_point = kVaguestPoint,
          .most_radius = kMostRadius,
          .most_stretch = kMostStretch,
          .most_reach = static_cast<float>(kMostStretch * level.cells_per_unit),
          .origin = field_point(level.to_cells * Point{}),
          .known = level.canvas->known};
}

}  // namespace

Code alignment_step(SearchContext& context, const Level& level, Code code, const Walk& walk,
                    int most_cells, float overshoot) {
  context.align(level, {&code, 1}, walk, plan_for(context, level, 1, most_cells, overshoot));
  return code;
}

void align(SearchContext& context, const Level& level, std::span<Code> codes, int steps) {
  if (!context.parameters.use_alignment) return;
  context.align(level, codes, context.walk_of(level.points),
                plan_for(context, level, steps, kAlignCells, kAlignOvershoot));
}

void align_roughly(SearchContext& context, const Level& level, std::span<Code> codes, int steps,
                   int most_cells) {
  if (!context.parameters.use_alignment) return;
  detail::AlignmentPlan plan = plan_for(context, level, steps, most_cells, kAlignOvershoot);
  plan.cells_per_map = 0;
  context.align(level, codes, context.walk_of(level.points), plan);
}

// A step at a time, since the back end would start the next one's walkers on fixed points.
void align(SearchContext& context, const Level& level, Code& code, const Rule& rule, int steps) {
  for (int step = 0; step < steps && context.parameters.use_alignment; ++step)
    context.align(level, {&code, 1}, context.walk_of(level.points),
                  plan_for(context, level, 1, 2 * kAlignCells, kAlignOvershoot), rule);
}

bool has_unequal_maps(const Code& code) {
  const auto scale = [](const Map& map) { return singular_values(map.transform).larger; };
  const auto [least, most] = std::ranges::minmax(code, {}, scale);
  return scale(most) > kUnequalScales * scale(least);
}

bool is_usable(const Affine& map) {
  return spectral_radius(map) < kMostRadius && singular_values(map).larger < kMostStretch &&
         length({map.e, map.f}) < kMostStretch;
}

bool is_usable(const Code& code) {
  if (!std::ranges::all_of(code, [](const Map& map) { return is_usable(map.transform); }))
    return false;
  return !code.empty() && !may_stray(code);
}

}  // namespace ifsfit
