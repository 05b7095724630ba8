#include "search/reseating.hpp"

#include "search/alignment.hpp"
#include "search/proposals.hpp"
#include "search/starts.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// The maps whose copies miss a much larger share of their probes than the whole drawing does.
std::vector<std::size_t> suspect_maps(Workshop& workshop, const Entrant& entrant) {
  const Level& fine = workshop.target.fine();
  const Trace drawing =
      std::move(workshop.trace(fine, {&entrant.code, 1}, workshop.walk_of(fine.points)).front());
  ProbeSet missed;
  const std::vector<Dot>& probes = workshop.target.probes;
  for (std::size_t probe = 0; probe < probes.size(); ++probe) {
    if (drawing[probes[probe].cell] == 0) missed.insert(probe);
  }
  const double usual = missed.size() / static_cast<double>(probes.size());
  std::vector<std::size_t> suspects;
  for (std::size_t map = 0; map < entrant.code.size(); ++map) {
    const ProbeSet& own = entrant.footprints[map].covered;
    const double expected = usual * own.size();
    if (missed.shared_with(own) >
        kSuspectRatio * expected + kSuspectDeviations * std::sqrt(expected + 1))
      suspects.push_back(map);
  }
  return suspects;
}

/// The map mirrored along and across its own copy, and both.
std::vector<Affine> flips_of(const Affine& map, const Affine& frame) {
  const Affine white = map * frame;
  const double long_axis =
      std::atan2(2 * (white.a * white.b + white.c * white.d),
                 white.a * white.a + white.c * white.c - white.b * white.b - white.d * white.d) /
      2;
  std::vector<Affine> flips;
  for (const Affine& flip : {scaling(-1, 1), scaling(1, -1), scaling(-1, -1)})
    flips.push_back(map * conjugate(flip, frame * rotation(long_axis)));
  return flips;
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

bool has_suspect_map(Workshop& workshop, const Entrant& entrant) {
  return !suspect_maps(workshop, entrant).empty();
}

bool reseat_worst_map(Workshop& workshop, const Surveyor& surveyor, Contest& contest) {
  const Entrant& best = contest.best();
  const std::vector<std::size_t> suspects = suspect_maps(workshop, best);
  if (suspects.empty()) return false;
  const std::size_t index = workshop.random.pick(suspects);
  const Footprint& own = best.footprints[index];
  const Affine& frame = workshop.target.frame;
  std::vector<Affine> rivals = flips_of(own.map, frame);
  rivals.push_back(own.map);
  for (int turn = 0; turn < kReseatTurns; ++turn)
    rivals.push_back(matching_moments(frame, own.map * frame, workshop.random));
  const std::vector<Affine> proposed =
      propose(workshop, {{surveyor.places(own.covered), kStartsPerRound, 1}}, {}, kUsualLimits);
  rivals.insert(rivals.end(), proposed.begin(), proposed.end());

  std::vector<Code> codes;
  for (const Affine& rival : rivals) {
    codes.emplace_back(best.code)[index].transform = rival;
    if (!is_usable(codes.back())) codes.pop_back();
  }
  // Successive halving: the better half is aligned further.
  const Level& fine = workshop.target.fine();
  while (codes.size() > kReseatFinalists) {
    std::vector<Assessment> ranked = assess(workshop, fine, codes);
    std::ranges::stable_sort(ranked, {}, &Assessment::cost);
    codes.resize(codes.size() / 2);
    for (std::size_t rank = 0; rank < codes.size(); ++rank) codes[rank] = ranked[rank].code;
    align(workshop, fine, codes, kAlignSteps);
  }
  return contest.enter_finalists(std::move(codes));
}

void straighten_flat_maps(Workshop& workshop, Contest& contest) {
  const Target& target = workshop.target;
  const Entrant& best = contest.best();
  Code code = best.code;
  for (std::size_t index = 0; index < code.size(); ++index) {
    Affine& map = code[index].transform;
    if (singular_values(map).smaller * target.fine().cells_per_unit > kFlatCells) continue;
    // Other copies may continue the line and hide its end, but a colour of its own shows that.
    const Footprint& own = best.footprints[index];
    const bool is_marked =
        contest.has_marks() && best.miscolored < kCleanColor &&
        std::ranges::count(best.footprints, own.cluster, &Footprint::cluster) == 1;
    std::vector<Point> marked;
    for (const Dot& dot : target.fine().dots) {
      if (is_marked && dot.label == own.cluster + 1) marked.push_back(dot.place);
    }
    map = straightened(map, target.samples, marked);
  }
  if (transforms_of(code) != transforms_of(best.code))
    contest.enter_finalists({code}, kStraightAllowance);
}

}  // namespace ifsfit
