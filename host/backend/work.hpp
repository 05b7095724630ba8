// What each call to a back end counts for as Work. The figures are nanoseconds of one core, as
// `ifsfit bench` finds them; they need only be right to within a factor of two.
#pragma once

#include "backend/backend.hpp"

namespace ifsfit {

/// Effort that is counted and not timed, so that it is the same on every machine and back end.
/// One unit keeps a core busy for half a second to a second.
using Work = double;

inline constexpr Work kNanosecond = 1e-9;

inline Work game_work(const Grid& grid, const Walk& walk, std::size_t maps) {
  return kNanosecond *
         (walk.points() * (1.1 + 0.05 * static_cast<double>(maps)) + grid.cells() / 5.0);
}

/// Beyond the game's own, for the draws that follow a rule.
inline Work rule_work(const Walk& walk) { return kNanosecond * 2.5 * walk.points(); }

inline Work alignment_work(const Grid& grid, const Walk& walk, std::size_t maps, int steps) {
  return steps *
         (1.3 * game_work(grid, walk, maps) + kNanosecond * 5e4 * static_cast<double>(maps));
}

inline Work copies_work(std::size_t points) {
  return kNanosecond * 2 * static_cast<double>(points);
}

inline Work registration_work(const RegistrationBatch& batch) {
  return kNanosecond * 2 * static_cast<double>(batch.starts.size()) * batch.schedule.points() *
         batch.schedule.steps;
}

inline Work descent_work(const DensityField& field, const detail::DescentPlan& plan,
                         std::size_t maps, int steps) {
  const double each = plan.kind == detail::ModelKind::kCollage ? 1.1 : 2.7;
  return kNanosecond * each * field.grid.cells() * static_cast<double>(maps * (maps + 7)) *
         (1 + steps);
}

inline Work correlation_work(const CorrelationField& field,
                             std::span<const detail::ShiftSearch> searches) {
  return kNanosecond * static_cast<double>(field.points.size()) *
         (0.012 * static_cast<double>(shifts_in(searches)) +
          3 * static_cast<double>(searches.size()));
}

inline Work appraisal_work(const DetailField& field, const Sketch& sketch) {
  return copies_work(sketch.points() + 2 * field.values.size());
}

/// For one code.
inline Work likening_work(const LikenessBatch& batch) { return kNanosecond * 5 * batch.points(); }

inline Work matching_work(const MatchBatch& batch) {
  return kNanosecond * 0.02 * batch.range_count() * static_cast<double>(batch.domains.size());
}

inline Work rendering_work(const RenderScene& scene) {
  return kNanosecond * (5.0 * static_cast<double>(scene.points()) + 8.0 * scene.film.samples());
}

/// For the host's own passes over a picture.
inline Work pixel_work(std::size_t pixels, int passes) {
  return kNanosecond * 2 * passes * static_cast<double>(pixels);
}

/// Even a limb smaller than a pixel has its lines to paint.
inline Work painting_work(const PaintScene& scene) {
  return pixel_work(scene.words() / 2 + 10 * scene.limbs.size() + 6 * scene.lines, 3) +
         kNanosecond * 8 * scene.painted;
}

}  // namespace ifsfit
