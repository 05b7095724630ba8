#include "search/hypotheses/verdict.hpp"

#include "search/core/alignment.hpp"
#include "search/core/factors.hpp"
#include "search/hypotheses/samples.hpp"
#include "search/hypotheses/settings.hpp"
#include "search/hypotheses/shades.hpp"
#include "search/outline/ranking.hpp"

namespace ifsfit {
namespace {

using namespace settings;

constexpr double kInkCoverage = 0.25;

/// How a drawing and the ink meet on one level. Both shares are for each of the ink's edge cells.
struct Meeting {
  Counts counts;
  double error;       ///< Cells that lie over a cell from their counterpart.
  double mismatches;  ///< Cells that have no counterpart at all.
};

std::vector<Counts> draw(SearchContext& context, const Hypothesis& hypothesis, const Level& level) {
  if (hypothesis.trunk) {
    const Level& sharp = context.target.sharp;
    const Grid& grid = sharp.canvas->grid;
    std::vector<cv::Point> cells;
    cv::findNonZero(
        hypothesis.draw_trunk(sharp.to_cells, {grid.width, grid.height}).coverage > kInkCoverage,
        cells);
    std::vector<detail::FieldPoint> points(cells.size());
    std::ranges::transform(cells, points.begin(), [](cv::Point2f cell) {
      return detail::FieldPoint{cell.x, cell.y};
    });
    const detail::FieldMap to_level = field_map(level.to_cells * inverse(sharp.to_cells));
    return context.score_copies(level, {&to_level, 1}, points, 1);
  }
  if (!hypothesis.rule.empty()) {
    // A rule makes some corners of the figure far rarer than others.
    return context
        .score(level, {&hypothesis.code, 1}, context.walk_of(3 * level.points), ColorHits::kSkip,
               hypothesis.rules())
        .counts;
  }
  if (!hypothesis.stage) {
    // Flat ink hides the probabilities, so the drawing that suits it better counts.
    std::array codes{hypothesis.code, hypothesis.code};
    weigh_evenly(codes[1]);
    return context.score(level, codes, context.walk_of(level.points)).counts;
  }
  std::vector<detail::FieldMap> leaves;
  for (const Affine& leaf : leaves_of(hypothesis.code, hypothesis.stage->rounds))
    leaves.push_back(field_map(level.to_cells * leaf));
  std::vector<detail::FieldPoint> shape(hypothesis.stage->shape.size());
  std::ranges::transform(hypothesis.stage->shape, shape.begin(), field_point);
  return context.score_copies(level, leaves, shape, static_cast<int>(leaves.size()));
}

Meeting meet(SearchContext& context, const Hypothesis& hypothesis, const Level& level) {
  const std::vector<Counts> counts = draw(context, hypothesis, level);
  const auto mismatches = std::min(overlap_of(counts.front(), level).mismatches(),
                                   overlap_of(counts.back(), level).mismatches());
  return {counts.front(), edge_error(counts.front(), counts.back(), level),
          static_cast<double>(mismatches) / level.edge_cells};
}

/// More maps can follow more figures, small ones above all, and what lies beyond a cut hangs on
/// small errors before it.
double most_error(const Target& target, const Code& code) {
  const double maps =
      std::clamp<double>(static_cast<double>(code.size()), kShortCode, 4 * kShortCode);
  const double coarseness =
      code.size() > kShortCode ? std::min(1.0, target.sharp.cells_per_unit / kLeastPenLevel) : 1;
  return kExactError * coarseness * kShortCode / maps * (target.known ? kCutStrictness : 1);
}

bool follows_outline(SearchContext& context, const Hypothesis& hypothesis, const Meeting& fine) {
  const Target& target = context.target;
  const Code& code = hypothesis.code;
  // Polygons are solid, so they do not pass for ink that is full of small holes.
  if (hypothesis.kind() == Kind::kTree && target.has_body && fine.mismatches > 3 * kCleanMismatches)
    return false;
  // A trunk or a start shape is known only to within a pixel, which a coarser level forgives.
  if (hypothesis.stage || hypothesis.trunk)
    return fine.error < kNoisyError &&
           meet(context, hypothesis, target.coarse()).error < 2 * kExactError;
  const bool is_short = code.size() <= kShortCode;
  // Enough blind maps follow any smooth outline to within a cell, so one must be met cell for cell.
  if (!is_short && target.has_smooth_outline && has_unequal_maps(code))
    return fine.error < kCleanError && fine.mismatches < kCleanMismatches;
  if (target.is_smooth()) return fine.error < kCleanError;
  // They follow a slight bend as closely, but not the thin lines in it.
  if (!is_short && !target.is_vague && !target.has_body && !hypothesis.reading->shading &&
      fine.mismatches > 3 * kCleanMismatches)
    return false;
  const double most = most_error(target, code);
  if (fine.error < most) return true;
  // Noise and resampling show only on the finest level, and a few maps cannot follow a bend.
  if (is_short && fine.error < kNoisyError &&
      meet(context, hypothesis, target.middle()).error < most)
    return true;
  return code.size() <= 2 * kShortCode && !target.known &&
         (target.is_vague ? target.has_sparse_dots || !target.has_body || fine.error < kNoisyError
                          : fine.error < kWithinReach) &&
         fine.counts.missed < 2 * kMostStrays * target.fine().canvas->ink_cells &&
         is_sample_of(context, hypothesis, most);
}

/// Less each map whose copy has the size and place of an earlier one's. Shades may need both.
Code without_twins(const Hypothesis& hypothesis) {
  if (hypothesis.tone) return hypothesis.code;
  const Point centre = hypothesis.reading->target.frame * Point{};
  const auto size_of = [](const Map& map) {
    return std::sqrt(std::abs(determinant(map.transform)));
  };
  Code kept;
  for (const Map& map : hypothesis.code) {
    const auto is_twin = [&](const Map& other) {
      return std::abs(size_of(other) - size_of(map)) < kSameScales * size_of(map) &&
             length(other.transform * centre - map.transform * centre) < kSamePiece * size_of(map);
    };
    if (std::ranges::none_of(kept, is_twin)) kept.push_back(map);
  }
  return kept;
}

/// Blur leaves an outline that many codes share, and so do dots that fill a body once pooled.
bool has_shape(SearchContext& context, const Hypothesis& hypothesis, const Meeting& fine) {
  const bool is_blurred = hypothesis.tone && hypothesis.tone->blur > 0;
  return !is_blurred && follows_outline(context, hypothesis, fine) &&
         (!context.target.has_sparse_dots || hypothesis.stage || hypothesis.trunk ||
          resembles_dots(context, hypothesis));
}

/// The picture would be drawn as well without the least of the maps. Colours may tell otherwise.
bool has_idle_map(SearchContext& context, const Hypothesis& hypothesis, const Meeting& fine) {
  if (!hypothesis.is_plain() || (context.target.clusters() > 1 && !hypothesis.tone) ||
      std::ssize(hypothesis.code) <= context.parameters.maps.least)
    return false;
  // Shades may need a map that the outline does not, but a descent starves one that they do not.
  if (hypothesis.tone &&
      std::ranges::min(hypothesis.code, {}, &Map::probability).probability > 3 * kLeastProbability)
    return false;
  const Hypothesis fewer = without_surplus_maps(hypothesis);
  const Meeting without = meet(context, fewer, context.target.fine());
  // Between sparse dots, what a drawing covers is chance. A map there must hold dots of its own, or
  // be needed for their density.
  if (context.target.has_sparse_dots && without.counts.missed <= fine.counts.missed &&
      has_shape(context, fewer, without))
    return true;
  return without.error <= fine.error + kErrorFloor / 2 &&
         without.mismatches <= (1 + kScoreNoise) * fine.mismatches;
}

/// A code that draws the figure may still not be the one that drew it.
bool is_contrived(SearchContext& context, const Hypothesis& hypothesis, const Meeting& fine) {
  const Target& target = context.target;
  const auto draws_as_well = [&](const Code& shorter) {
    return std::ssize(shorter) >= context.parameters.maps.least && is_usable(shorter) &&
           meet(context, {hypothesis.reading, shorter}, target.coarse()).error < kPromising;
  };
  // Colours may tell composites apart, and so may their probabilities.
  const bool may_factor =
      target.clusters() == 1 && !hypothesis.tone && hypothesis.rule.empty() && !hypothesis.trunk;
  // A twin that lies a little aside thickens the drawing, and so suits fat dots better than the
  // truth.
  const Code untwinned = without_twins(hypothesis);
  const bool has_twins = hypothesis.is_plain() && untwinned.size() < hypothesis.code.size();
  return holds_symmetry(hypothesis.code) || (has_twins && draws_as_well(untwinned)) ||
         has_idle_map(context, hypothesis, fine) ||
         (may_factor && std::ranges::any_of(factorings(hypothesis.code, target.frame,
                                                       kSameMaps / radius_of(target.frame)),
                                            draws_as_well));
}

/// A strip a few pixels wide looks the same whatever drew it, and so does a speck.
bool is_too_coarse(const Hypothesis& hypothesis) {
  const Rectangle& region = hypothesis.reading->ink.region;
  return std::min(region.width, region.height) < kLeastPictureSide ||
         details_per_map(hypothesis) < kLeastDetailsPerMap;
}

/// The share of the ink, or of the points that its shades count, in cells that are not drawn.
double stray_share(SearchContext& context, const Hypothesis& hypothesis, const Meeting& fine) {
  const Reading& reading = *hypothesis.reading;
  const Level& level = context.target.sharp;
  if (!hypothesis.tone || !reading.shading || !hypothesis.is_plain())
    return static_cast<double>(fine.counts.missed) / context.target.fine().canvas->ink_cells;
  std::vector<std::int32_t> cells(level.dots.size());
  std::ranges::transform(level.dots, cells.begin(), &Dot::cell);
  const auto is_missed = context.missed_cells(level, {&hypothesis.code, 1}, cells).front();
  const Curve curve{hypothesis.tone->curve, hypothesis.tone->parameter};
  const Affine to_pixels = context.target.to_pixels();
  const cv::Mat1f& levels = reading.shading->levels;
  double all = std::numeric_limits<double>::min();
  double missed = 0;
  for (int at = 0; at < std::ssize(cells); ++at) {
    const Point pixel = to_pixels * level.dots[at].place;
    const double mass =
        curve.density_of(levels(std::clamp(static_cast<int>(pixel.y), 0, levels.rows - 1),
                                std::clamp(static_cast<int>(pixel.x), 0, levels.cols - 1)));
    all += mass;
    missed += test_bit(is_missed, at) ? mass : 0;
  }
  return missed / all;
}

}  // namespace

Hypothesis without_surplus_maps(const Hypothesis& hypothesis) {
  Hypothesis fewer{
      .reading = hypothesis.reading, .code = without_twins(hypothesis), .tone = hypothesis.tone};
  if (fewer.code.size() == hypothesis.code.size()) {
    fewer.code.erase(std::ranges::min_element(fewer.code, {}, [&](const Map& map) {
      return hypothesis.tone ? map.probability : singular_values(map.transform).larger;
    }));
  }
  normalise_probabilities(fewer.code);
  return fewer;
}

Verdict judge(SearchContext& context, const Hypothesis& hypothesis) {
  const Target& target = context.target;
  const Meeting fine = meet(context, hypothesis, target.fine());
  Verdict verdict{.counts = fine.counts, .error = fine.error, .mismatches = fine.mismatches};
  if (const Reading& reading = *hypothesis.reading; hypothesis.tone) {
    verdict.shades = judge_shades(context, hypothesis);
  } else if (reading.shading) {
    verdict.shades = reading.shows_density() ? Shades::kApproximate : Shades::kDecorative;
  }
  // The faint parts of a density are no ink, so shades that are right prove the shape. Sparse ones
  // are too noisy for that, but no dots of theirs are too faint to count.
  const bool draws_figure =
      verdict.shades == Shades::kExact
          ? !target.has_sparse_dots || holds_dots(context, hypothesis, kCleanError)
          : has_shape(context, hypothesis, fine);
  verdict.is_contrived = draws_figure && is_contrived(context, hypothesis, fine);
  verdict.is_too_coarse = draws_figure && is_too_coarse(hypothesis);
  verdict.has_exact_shape = draws_figure && !verdict.is_contrived && !verdict.is_too_coarse;
  if (verdict.has_exact_shape) {
    verdict.strays = target.has_sparse_dots ? stray_share(context, hypothesis, fine) : 0;
  } else {
    verdict.lies_on_ink = meet(context, hypothesis, target.coarse()).counts.stray <
                          kStrayOnInk * target.coarse().edge_cells;
  }
  return verdict;
}

}  // namespace ifsfit
