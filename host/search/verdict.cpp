#include "search/verdict.hpp"

#include <fmt/core.h>

#include "devices/factory.hpp"
#include "picture/comparison.hpp"
#include "search/core/ranking.hpp"
#include "search/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// Enough small maps follow any smooth outline to within a cell, so one must be met cell for cell.
bool must_meet_cleanly(const Target& target, const Code& code) {
  return code.size() > kMostMapsWithoutDoubt && target.has_smooth_outline();
}

bool meets_cleanly(const Counts& counts, const Level& level) {
  return static_cast<double>(overlap_of(counts, level).mismatches()) <
         kCleanMismatches * level.edge_cells;
}

std::vector<Counts> counts_on_host(const Level& level, std::span<const Code> codes) {
  CodeBatch batch;
  for (const Code& code : codes) batch.add(code, level.to_cells);
  return open_backend({BackendKind::kCpu})
      ->score(level.canvas, batch, make_walk(0, level.points), ColorHits::kSkip)
      .counts;
}

}  // namespace

bool follows_outline(const Target& target, const Code& code) {
  if (holds_symmetry(code)) return false;
  Code even = code;
  weigh_evenly(even);

  const bool is_strict = must_meet_cleanly(target, code);
  const auto passes = [&](const Level& level, double most_error) {
    const auto counts = counts_on_host(level, std::array{code, even});
    if (is_strict && !meets_cleanly(counts[0], level) && !meets_cleanly(counts[1], level))
      return false;
    return edge_error(counts[0], counts[1], level) < most_error;
  };
  if (is_strict || target.is_smooth()) return passes(target.fine(), kCleanError);
  // Noise, markers and specks of clutter show only on the finer levels.
  const Level& coarse = target.coarse();
  const bool coarse_tells = code.size() <= kMostMapsSeenCoarsely && !target.known &&
                            coarse.edge_cells > kBodyEdgeShare * coarse.canvas->ink_cells;
  // Few dots, or the lines of a small drawing, close up only in still larger cells.
  const auto passes_roughly = [&] {
    return coarse_tells && code.size() <= kMostMapsWithoutDoubt &&
           passes(target.level_with(kRoughCells), kRoughError);
  };
  return (target.is_vague && (passes(coarse, kExactError) || passes_roughly())) ||
         (coarse_tells && passes(coarse, kCleanError) && passes(target.middle(), kNoisyError)) ||
         passes(target.middle(), kExactError) || passes(target.fine(), kExactError);
}

std::string advice_for(const FitRecord& fit, bool is_silhouette) {
  const Unexplained rest = unexplained(fit.original.mask, fit.reconstruction.figure.mask);
  std::string help = "--crop or --mask may help if the ink in mask.png is more than the figure";
  if (fit.result.ending == Ending::kTimeLimit) help = "A longer --time-limit may help";
  if (fit.result.model.tone) help += "; so may --tone and --blur, if they are known";
  if (is_silhouette) help = "A smooth shape has no exact code; more --maps give a closer likeness";
  if (fit.result.figures > 1) help = "--figure N picks another figure";
  return fmt::format(
      "{:.1f}% of the ink is not drawn{}, and {:.1f}% of the drawing is off the ink. {}.",
      100 * rest.missed, rest.where.empty() ? "" : ", most of it " + rest.where, 100 * rest.stray,
      help);
}

Counts count_on_host(const Level& level, const Code& code) {
  return counts_on_host(level, {&code, 1}).front();
}

}  // namespace ifsfit
