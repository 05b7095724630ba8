#include "search/refinement.hpp"

#include "optimise/luus_jaakola.hpp"
#include "optimise/mads.hpp"
#include "search/alignment.hpp"
#include "search/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// Coordinates about a code in which a unit step, along any axis, moves the attractor by about a
/// cell: whitened, and shorter for maps whose errors pile up because they contract slowly.
class Chart {
 public:
  Chart(const Code& centre, const Affine& frame, double cells_per_unit)
      : centre_(centre), frame_(frame) {
    for (const Map& map : centre)
      steps_.push_back((kSlowMapBase - spectral_radius(map.transform)) / cells_per_unit);
  }

  Code code_at(const Vector& position) const {
    Code code = centre_;
    for (std::size_t map = 0; map < code.size(); ++map) {
      const Affine change =
          affine_from(std::span(position).subspan(map * kCoefficients)) * inverse(frame_);
      code[map].transform = shifted(code[map].transform, steps_[map], change);
    }
    return code;
  }

  Vector position_of(const Code& code) const {
    Code changes = code;
    for (std::size_t map = 0; map < code.size(); ++map) {
      changes[map].transform =
          shifted(scaling(0, 0), 1 / steps_[map],
                  shifted(code[map].transform, -1, centre_[map].transform) * frame_);
    }
    return flatten(changes);
  }

 private:
  Code centre_;
  Affine frame_;
  Vector steps_;
};

}  // namespace

Code refine(Workshop& workshop, const Arena& arena, const Code& code) {
  const Parameters& parameters = workshop.parameters;
  if (parameters.refiner == Refiner::kNone) return code;
  const Chart chart(code, workshop.target.frame, arena.level.cells_per_unit);
  const Decoder decode = [&](const Vector& position) {
    Code moved = chart.code_at(position);
    const bool feasible = arena.as_published
                              ? std::ranges::all_of(transforms_of(moved), is_contraction)
                              : is_usable(moved);
    return feasible ? std::optional(std::move(moved)) : std::nullopt;
  };
  const Objective objective = shape_objective(workshop, arena, decode);
  const Monitor monitor = publishing_monitor(workshop, arena, decode);
  const Vector start(code.size() * kCoefficients);

  if (parameters.refiner == Refiner::kLuusJaakola) {
    const LuusJaakolaSettings own{
        .iterations = parameters.local_iterations,
        .first_range = arena.as_published ? kPublishedRefineStep : kFirstRefineStep / 2,
        .shrink = arena.as_published ? kPublishedShrink : kRefineShrink};
    return chart.code_at(luus_jaakola(objective, start, own, workshop.random, monitor).position);
  }
  if (arena.as_published) {
    const MadsSettings own{parameters.local_iterations, kPublishedRefineStep,
                           kPublishedLastRefineStep};
    return chart.code_at(mads(objective, start, own, {}, workshop.random, monitor).position);
  }
  const SearchStep along_alignment = [&](const Vector& position) {
    const Code here = chart.code_at(position);
    const Vector step =
        difference(chart.position_of(alignment_steps(workshop, arena.level, {&here, 1}, arena.walk,
                                                     kRefineAlignCells)
                                         .front()),
                   position);
    std::vector<Vector> points;
    for (const double share : kRefineAlignSteps) points.push_back(moved(position, share, step));
    return points;
  };
  const MadsSettings own{parameters.local_iterations, kFirstRefineStep, kLastRefineStep,
                         kRefineDirections, kRefineGain * objective({start}).front()};
  return chart.code_at(mads(objective, start, own,
                            parameters.use_alignment ? along_alignment : SearchStep(),
                            workshop.random, monitor)
                           .position);
}

}  // namespace ifsfit
