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
  Code code = contest.best().code;
  for (Map& map : code) {
    const Affine old = map.transform;
    if (singular_values(old).smaller * target.fine().cells_per_unit > kFlatCells) continue;
    const Point column = squared_length({old.a, old.c}) > squared_length({old.b, old.d})
                             ? Point{old.a, old.c}
                             : Point{old.b, old.d};
    const Point along = 1 / length(column) * column;
    const auto extent = [&](const Affine& by) {
      const auto [low, high] = std::ranges::minmax(
          target.samples, {}, [&](Point point) { return dot_product(by * point, along); });
      return std::pair(by * low, by * high);
    };
    const auto [first, last] = extent({});
    const auto [start, end] = extent(old);

    const double scale = dot_product(end - start, along) / dot_product(last - first, along);
    const Affine shape{scale * along.x * along.x,
                       scale * along.x * along.y,
                       scale * along.x * along.y,
                       scale * along.y * along.y,
                       0,
                       0};
    map.transform = translation(start) * shape * translation(-1 * first);
  }
  if (transforms_of(code) != transforms_of(contest.best().code))
    contest.enter_finalists({code}, kStraightAllowance);
}

}  // namespace ifsfit
