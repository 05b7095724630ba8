#include "search/outline/proposals.hpp"

#include "model/parallel.hpp"
#include "search/outline/settings.hpp"
#include "search/outline/starts.hpp"

namespace ifsfit {
namespace {

using namespace settings;
using detail::kFieldUnits;
using detail::kStartsPerGroup;

/// The patches of each request.
using Field = std::vector<std::vector<Patch>>;

struct Ranked {
  Affine map;
  double merit;
};

detail::Schedule schedule_for(const CascadeStage& stage, const Level& level, MapLimits limits) {
  const auto units = [](double length) { return static_cast<float>(length * kFieldUnits); };
  return {stage.steps,
          stage.samples,
          units(stage.first_sigma),
          units(stage.last_sigma),
          units(std::max(stage.tolerance, 1 / level.cells_per_unit)),
          kInsideWeight,
          kRestingWeight,
          kDamping,
          kOvershoot,
          kFlatness,
          kSmallestSigmaShare,
          kSigmaSharePerScale,
          limits.determinant,
          limits.radius};
}

/// Appends `count` of the points, from a random one on and round again if need be.
void append_run(std::vector<detail::FieldPoint>& run, std::span<const Point> points, int count,
                Random& random) {
  std::size_t at = random.below(points.size());
  run.resize(run.size() + count);
  for (detail::FieldPoint& point : std::span(run).last(count)) {
    point = {static_cast<float>(points[at].x * kFieldUnits),
             static_cast<float>(points[at].y * kFieldUnits)};
    at = at + 1 < points.size() ? at + 1 : 0;
  }
}

/// Registers every start, and ranks each request's results.
std::vector<std::vector<Ranked>> run_stage(SearchContext& context, const Field& field,
                                           const CascadeStage& stage, MapLimits limits) {
  const Level& level = stage.on_fine_level ? context.target.fine() : context.target.coarse();
  RegistrationBatch batch{schedule_for(stage, level, limits)};
  append_run(batch.sources, context.target.samples, batch.schedule.points(), context.random);
  for (const auto& patches : field) {
    for (const Patch& patch : patches) {
      const auto groups = detail::divide_up<std::size_t>(patch.starts.size(), kStartsPerGroup);
      batch.first_goal.insert(batch.first_goal.end(), groups, batch.goals.size());
      append_run(batch.goals, patch.goals, batch.schedule.points(), context.random);
      for (std::size_t index = 0; index < groups * kStartsPerGroup; ++index) {
        Affine start = patch.starts[index % patch.starts.size()];
        start.e *= kFieldUnits;
        start.f *= kFieldUnits;
        batch.starts.push_back(field_map(start));
      }
    }
  }
  const std::vector<detail::Registered> results =
      context.run(RegisterCall{level.canvas, std::move(batch)});

  std::vector<std::vector<Ranked>> ranked(field.size());
  std::size_t first = 0;
  for (std::size_t request = 0; request < field.size(); ++request) {
    for (const Patch& patch : field[request]) {
      for (const auto& [m, covered, excess] :
           std::span(results).subspan(first, patch.starts.size())) {
        if (covered <= 0) continue;
        ranked[request].push_back({{m.a, m.b, m.c, m.d, m.e / kFieldUnits, m.f / kFieldUnits},
                                   patch.share * covered * std::exp(-kExcessPenalty * excess)});
      }
      first +=
          detail::divide_up<std::size_t>(patch.starts.size(), kStartsPerGroup) * kStartsPerGroup;
    }
    std::ranges::stable_sort(ranked[request], std::ranges::greater(), &Ranked::merit);
  }
  return ranked;
}

std::vector<Affine> best_distinct(const std::vector<Ranked>& ranked, std::size_t count,
                                  double apart, const Affine& frame) {
  std::vector<Affine> kept;
  for (auto next = ranked.begin(); next != ranked.end() && kept.size() < count; ++next) {
    // Small maps are told apart at a smaller distance.
    const double least = apart * std::min(1.0, 2 * singular_values(next->map).larger);
    if (std::ranges::none_of(kept, [&](const Affine& other) {
          return map_distance(next->map, other, frame) < least;
        })) {
      kept.push_back(next->map);
    }
  }
  return kept;
}

}  // namespace

std::vector<Affine> propose(SearchContext& context, std::vector<MapRequest> requests,
                            std::span<const Affine> known, MapLimits limits) {
  Field field;
  for (MapRequest& request : requests) {
    context.random.shuffle(request.goals);
    std::vector<Patch>& patches = field.emplace_back(request.starts / kStartsPerPatch);
    const std::uint64_t seed = context.random.bits();
    parallel_for(patches.size(), [&](std::size_t index) {
      Random random(seed + index);
      patches[index] =
          draw_patch(context.target, request.goals, request.whole_share, known, random);
    });
  }
  for (const CascadeStage& stage : kCascade) {
    const auto ranked = run_stage(context, field, stage, limits);
    for (std::size_t index = 0; index < requests.size(); ++index) {
      MapRequest& request = requests[index];
      const std::size_t count =
          std::max<long>(std::lround(stage.kept_share * request.starts), request.least_kept);
      std::vector<Affine> starts =
          best_distinct(ranked[index], count, stage.distinct, context.target.frame);
      starts.insert(starts.end(), request.hints.begin(), request.hints.end());
      request.hints.clear();
      field[index].clear();
      if (!starts.empty()) field[index].push_back({std::move(starts), request.goals});
    }
  }
  std::vector<Affine> found;
  for (const auto& patches : field) {
    for (const Patch& patch : patches)
      found.insert(found.end(), patch.starts.begin(), patch.starts.end());
  }
  return found;
}

}  // namespace ifsfit
