// The figures are nanoseconds of one core, as `ifsfit bench` finds them; they need only be right to
// within a factor of two.
#include "backend/calls.hpp"

namespace ifsfit {
namespace {

Work points_work(std::size_t points) { return kNanosecond * 2 * static_cast<double>(points); }

Work game_work(const Grid& grid, const Walk& walk, int maps) {
  return kNanosecond * (walk.points() * (1.1 + 0.05 * maps) + grid.cells() / 5.0);
}

/// Beyond the game's own, for the draws that follow a rule.
Work rule_work(const CodeBatch& codes, const Walk& walk) {
  return codes.rules.empty() ? 0 : kNanosecond * 2.5 * walk.points();
}

CallSize size_of_games(const CodeBatch& codes, Work each) {
  return {codes.size(), each * static_cast<double>(codes.size()),
          bytes_in(codes.maps, codes.offsets, codes.rules)};
}

CallSize size_of_alignments(const Grid& grid, const CodeBatch& codes, const Walk& walk, int steps) {
  const int maps = longest_code(codes.offsets);
  return size_of_games(codes, steps * (1.3 * game_work(grid, walk, maps) +
                                       kNanosecond * 5e4 * maps + rule_work(codes, walk)));
}

Work descent_work(const DescendCall& call, std::size_t maps, int steps) {
  const double each = call.batch.plan.kind == detail::ModelKind::kCollage ? 1.1 : 2.7;
  return kNanosecond * each * call.target->grid.cells() * static_cast<double>(maps * (maps + 7)) *
         (1 + steps);
}

/// Even a limb smaller than a pixel has its lines to paint.
Work painting_work(const PaintScene& scene) {
  return pixel_work(scene.words() / 2 + 10 * scene.limbs.size() + 6 * scene.lines, 3) +
         kNanosecond * 8 * scene.painted;
}

}  // namespace

CallSize ScoreCall::size() const {
  CallSize size = size_of_games(
      codes, game_work(target->grid, walk, longest_code(codes.offsets)) + rule_work(codes, walk));
  size.bytes += bytes_in(probes);
  return size;
}

CallSize CopiesCall::size() const {
  std::size_t points = 0;
  for (const detail::CopyRequest& copy : copies) points += copy.points + 2 * target->probes.size();
  return {copies.size() / group, points_work(points), bytes_in(copies)};
}

CallSize AlignCall::size() const {
  return size_of_alignments(target->grid, codes, walk, plan.steps);
}

CallSize WeighCall::size() const { return size_of_alignments(target->grid, codes, walk, 2); }

CallSize DescendCall::size() const {
  return {batch.size(),
          static_cast<double>(batch.size()) *
              descent_work(*this, longest_code(batch.offsets), batch.plan.steps),
          bytes_in(batch.maps, batch.offsets)};
}

Work DescendCall::work_done(const Descents& found) const {
  Work work = 0;
  for (std::size_t code = 0; code < batch.size(); ++code)
    work += descent_work(*this, batch.offsets[code + 1] - batch.offsets[code],
                         found.results[code].steps);
  return work;
}

CallSize LikenCall::size() const {
  const double cells = 1.0 * batch.plan.rounds * target->layout.cells();
  return {batch.size(),
          kNanosecond * 5 * (batch.points() + cells) * static_cast<double>(batch.size()),
          bytes_in(batch.maps)};
}

LikenCall LikenCall::part(std::size_t first, std::size_t count) const {
  const auto maps = std::span(batch.maps).subspan(first * batch.maps_each, count * batch.maps_each);
  return {target, {batch.plan, batch.maps_each, {maps.begin(), maps.end()}}, is_late};
}

CallSize RegisterCall::size() const {
  return {batch.first_goal.size(),
          points_work(batch.starts.size() * batch.schedule.points() * batch.schedule.steps),
          bytes_in(batch.sources, batch.goals, batch.starts, batch.first_goal)};
}

CallSize CorrelateCall::size() const {
  return {searches.size(),
          kNanosecond * static_cast<double>(target->points.size()) *
              (0.012 * static_cast<double>(shifts_in(searches)) +
               3 * static_cast<double>(searches.size())),
          bytes_in(searches)};
}

CallSize AppraiseCall::size() const {
  const std::size_t points = sketch.games.size() * sketch.walk.points();
  return {sketch.drawings(),
          points_work(points + 2 * sketch.drawings() * target->values.size()) +
              painting_work(sketch.painting),
          bytes_in(sketch.games.maps, sketch.tints, sketch.painting.limbs)};
}

CallSize RenderCall::size() const {
  constexpr std::size_t kWalkersPerItem = 128;
  return {1 + scene.walkers() / kWalkersPerItem,
          kNanosecond * (5.0 * static_cast<double>(scene.points()) + 8.0 * scene.film.samples()),
          bytes_in(scene.maps, scene.choices, scene.passes, scene.starts, scene.copies)};
}

CallSize PaintCall::size() const { return {1, painting_work(scene), bytes_in(scene.limbs)}; }

CallSize CompareCall::size() const {
  CallSize size{paintings.size(), 0, 0};
  for (const auto& [scene, cells] : paintings) {
    size.work += painting_work(scene);
    size.bytes += bytes_in(scene.limbs, cells);
  }
  return size;
}

Comparisons CompareCall::blank_result() const {
  std::size_t samples = 0;
  for (const SampledPainting& painting : paintings) samples += painting.cells.size();
  return {std::vector<std::uint64_t>(paintings.size()),
          std::vector<detail::CoverageSample>(samples)};
}

CallSize EscapeCall::size() const {
  // About a tenth of the pixels take all the steps.
  double steps = 0;
  for (const detail::EscapeScene& scene : scenes) steps += 10 + scene.steps / 10.0;
  return {scenes.size() * (scenes.empty() ? 0 : scenes.front().height),
          kNanosecond * steps * static_cast<double>(pixels_each()), bytes_in(scenes)};
}

CallSize PreimageCall::size() const {
  double branches = 0;
  for (const detail::PreimageScene& scene : scenes) branches += scene.power;
  return {scenes.size() * height, kNanosecond * 20 * branches * static_cast<double>(cells_each()),
          bytes_in(scenes)};
}

CallSize ColorCall::size() const {
  return {1, points_work(palettes.size()), bytes_in(palettes, wanted)};
}

CallSize MatchCall::size() const {
  return {static_cast<std::size_t>(range_count()),
          kNanosecond * 0.02 * range_count() * static_cast<double>(domains.size()),
          bytes_in(ranges, domains)};
}

}  // namespace ifsfit
