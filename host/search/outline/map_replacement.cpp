#include "search/outline/map_replacement.hpp"

#include "search/core/alignment.hpp"
#include "search/core/moments.hpp"
#include "search/outline/proposals.hpp"
#include "search/outline/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// The maps whose copies miss a much larger share of their probes than the whole drawing does.
std::vector<std::size_t> suspect_maps(const Coverage& coverage, const Candidate& candidate) {
  const ProbeSet missed = coverage.missed_by(candidate.code);
  const double usual = missed.size() / static_cast<double>(coverage.all().size());
  std::vector<std::size_t> suspects;
  for (std::size_t map = 0; map < candidate.code.size(); ++map) {
    const ProbeSet& own = candidate.footprints[map].covered;
    const double expected = usual * own.size();
    if (missed.shared_with(own) >
        kSuspectRatio * expected + kSuspectDeviations * std::sqrt(expected + 1))
      suspects.push_back(map);
  }
  return suspects;
}

/// The map that draws the same line by shrinking the figure along it. The line is cut to the
/// extent of the `marked` points, if there are any.
Affine straightened(const Affine& map, std::span<const Point> figure,
                    std::span<const Point> marked) {
  const Point column = squared_length({map.a, map.c}) > squared_length({map.b, map.d})
                           ? Point{map.a, map.c}
                           : Point{map.b, map.d};
  const Point along = 1 / length(column) * column;
  const auto extent = [&](std::span<const Point> points, const Affine& by) {
    const auto [low, high] = std::ranges::minmax(
        points, {}, [&](Point point) { return dot_product(by * point, along); });
    return std::pair(by * low, by * high);
  };
  const auto [first, last] = extent(figure, {});
  auto [start, end] = extent(figure, map);
  if (!marked.empty()) {
    const auto [low, high] = extent(marked, {});
    start = start + std::max(0.0, dot_product(low - start, along)) * along;
    end = end + std::min(0.0, dot_product(high - end, along)) * along;
  }
  const double scale = dot_product(end - start, along) / dot_product(last - first, along);
  const double mixed = scale * along.x * along.y;
  const Affine shape{scale * along.x * along.x, mixed, mixed, scale * along.y * along.y, 0, 0};
  return translation(start) * shape * translation(-1 * first);
}

}  // namespace

bool has_suspect_map(const Coverage& coverage, const Candidate& candidate) {
  return !suspect_maps(coverage, candidate).empty();
}

bool replace_worst_map(SearchContext& context, const Coverage& coverage,
                       CandidateRanking& ranking) {
  const Candidate& best = ranking.best();
  const std::vector<std::size_t> suspects = suspect_maps(coverage, best);
  if (suspects.empty()) return false;
  const std::size_t index = context.random.pick(suspects);
  const Footprint& own = best.footprints[index];
  const Affine& frame = context.target.frame;
  std::vector<Affine> rivals = turns_of(own.map, frame, kReplacementTurns, context.random);
  rivals.push_back(own.map);
  const std::vector<Affine> proposed =
      propose(context, {{coverage.places(own.covered), kStartsPerRound, 1}}, {}, kUsualLimits);
  rivals.insert(rivals.end(), proposed.begin(), proposed.end());

  std::vector<Code> codes;
  for (const Affine& rival : rivals) {
    codes.emplace_back(best.code)[index].transform = rival;
    if (!is_usable(codes.back())) codes.pop_back();
  }
  // Successive halving: the better half is aligned further.
  const Level& fine = context.target.fine();
  while (codes.size() > kReplacementFinalists) {
    std::vector<Evaluation> ranked = evaluate_codes(context, fine, codes);
    std::ranges::stable_sort(ranked, {}, &Evaluation::cost);
    codes.resize(codes.size() / 2);
    for (std::size_t rank = 0; rank < codes.size(); ++rank) codes[rank] = ranked[rank].code;
    align(context, fine, codes, kAlignSteps);
  }
  return ranking.submit_variants(std::move(codes));
}

Code with_straight_lines(SearchContext& context, const Code& code) {
  const Target& target = context.target;
  const auto is_flat = [&](const Affine& map) {
    return singular_values(map).smaller * target.fine().cells_per_unit <= kFlatCells;
  };
  if (std::ranges::none_of(transforms_of(code), is_flat)) return code;
  const Coverage coverage(context);
  CandidateRanking ranking(context, coverage);
  ranking.replace_best(code);
  const Candidate& best = ranking.best();
  Code straight = code;
  for (std::size_t index = 0; index < code.size(); ++index) {
    Affine& map = straight[index].transform;
    if (!is_flat(map)) continue;
    // Other copies may continue the line and hide its end, but a colour of its own shows that.
    const Footprint& own = best.footprints[index];
    const bool has_own_color =
        ranking.colors_label_maps() && best.miscolored < kCleanColor &&
        std::ranges::count(best.footprints, own.cluster, &Footprint::cluster) == 1;
    std::vector<Point> marked;
    for (const Dot& dot : target.fine().dots) {
      if (has_own_color && dot.label == own.cluster + 1) marked.push_back(dot.place);
    }
    map = straightened(map, target.samples, marked);
  }
  ranking.submit_variants({straight}, kStraightAllowance);
  return ranking.best().code;
}

}  // namespace ifsfit
