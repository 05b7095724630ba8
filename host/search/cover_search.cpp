#include "search/cover_search.hpp"

#include <set>

#include "search/proposals.hpp"
#include "search/reseating.hpp"
#include "search/starts.hpp"

namespace ifsfit {
namespace {

using namespace settings;

std::vector<Affine> maps_of(std::span<const Footprint> cover) {
  std::vector<Affine> maps;
  for (const Footprint& footprint : cover) maps.push_back(footprint.map);
  return maps;
}

class CoverSearch {
 public:
  CoverSearch(Workshop& workshop, const Surveyor& surveyor, Pool& pool, Contest& contest)
      : workshop_(workshop),
        random_(workshop.random),
        surveyor_(surveyor),
        pool_(pool),
        contest_(contest) {}

  void run() {
    const double time_share = is_smooth_ ? kSmoothCoverTimeShare : kCoverTimeShare;
    pool_.add(contest_.best().footprints);
    for (int idle = 0; idle < patience() && !workshop_.journal.is_past(time_share); ++round_) {
      workshop_.journal.count_iteration();
      const bool reseats = contest_.best().error() < kExactError &&
                           idle % kReseatPeriod == kReseatPeriod - 1 &&
                           idle < kMostReseats * kReseatPeriod;
      if (!(reseats ? reseat() : play_round())) {
        ++idle;
        continue;
      }
      idle = 0;
      pool_.add(contest_.best().footprints);
    }
  }

 private:
  int patience() const {
    const Entrant& best = contest_.best();
    const bool colors_agree = !contest_.has_marks() || best.miscolored < kCleanColor;
    if (best.error() < kCleanError && colors_agree) {
      const auto maps = static_cast<int>(best.code.size());
      const bool is_proven = contest_.has_marks() && maps <= workshop_.target.clusters();
      const int doubts = is_proven ? 0 : kPatiencePerMap * maps;
      return std::max(kCleanPatience + doubts, has_suspect_ ? kMostReseats * kReseatPeriod : 0);
    }
    if (best.error() < kExactError) return kExactPatience;
    if (is_smooth_) return kSmoothPatience;
    return best.error() < kNearError ? kNearPatience : kLostPatience;
  }

  bool reseat() {
    workshop_.journal.enter("align");
    const bool improved = reseat_worst_map(workshop_, surveyor_, contest_);
    has_suspect_ = has_suspect_map(workshop_, contest_.best());
    return improved;
  }

  bool play_round() {
    // Colours are a strong guide if they mark the maps, but may mislead, so some rounds ignore
    // them.
    const Entrant& best = contest_.best();
    const bool colors_proven = best.error() < kNearError && best.miscolored < kUnexplainedColor;
    coloring_ = contest_.has_marks() && (colors_proven || round_ % 3 != 2) ? Coloring::kRespected
                                                                           : Coloring::kIgnored;
    if (best.error() < kWithinReach && random_.chance(0.5)) cover_ = best.footprints;

    workshop_.journal.enter("propose");
    const MapLimits limits = round_ % kBoldPeriod == kBoldPeriod - 1 ? kBoldLimits : kUsualLimits;
    const std::vector<Affine> proposed = propose(workshop_, briefs(), maps_of(cover_), limits);

    workshop_.journal.enter("cover");
    pool_.add(surveyor_.footprints(proposed));
    const double probes = surveyor_.all().size();
    const CoverPrices prices{random_.log_uniform(kLeastOutsideWeight, kMostOutsideWeight),
                             probes * random_.log_uniform(kLeastMapPrice, kMostMapPrice), coloring_,
                             static_cast<std::size_t>(workshop_.parameters.maps.most)};
    cover_ = pool_.choose_cover(cover_, prices, random_);

    workshop_.journal.enter("align");
    const bool worth_drawing =
        surveyor_.uncovered(cover_, Coloring::kIgnored).size() < kWorthDrawing * probes;
    std::vector<Code> codes;
    if (worth_drawing || round_ % kDrawingPeriod == 0) offer(codes, cover_);
    if (best.error() < kWithinReach) offer_variations(codes);
    return contest_.enter(std::move(codes));
  }

  /// What the cover leaves when it forgets some of its maps.
  ProbeSet open_probes() {
    std::vector<Footprint> kept = cover_;
    random_.shuffle(kept);
    if (random_.chance(0.5) &&
        kept.size() > 2) {  // Two small maps often stand in for one true one.
      std::ranges::stable_sort(kept, std::ranges::greater(),
                               [](const Footprint& footprint) { return footprint.covered.size(); });
      for (int forgotten = 0; forgotten < 2; ++forgotten)
        kept.erase(kept.end() - 1 - static_cast<std::ptrdiff_t>(random_.below(2)));
    }
    while (!kept.empty() && (random_.chance(kForgetMore) ||
                             surveyor_.uncovered(kept, coloring_).size() < kLeastGoals))
      kept.pop_back();
    return surveyor_.uncovered(kept, coloring_);
  }

  std::vector<Brief> briefs() {
    std::vector<Brief> briefs;
    const ProbeSet open = open_probes();
    if (coloring_ == Coloring::kRespected) {
      for (int cluster = 0; cluster < workshop_.target.clusters(); ++cluster) {
        const ProbeSet& whole = surveyor_.of_cluster(cluster);
        const int left = open.shared_with(whole);
        if (left < std::max<double>(kLeastGoals, kOpenClusterShare * whole.size())) continue;
        // Usually one map draws a whole cluster, but several may share a colour.
        const bool as_whole = random_.chance(kWholeClusterShare);
        briefs.push_back({surveyor_.places(as_whole ? whole : open.within(whole)),
                          kStartsPerCluster, kWholeClusterShare});
      }
    }
    if (briefs.empty())
      briefs.push_back({surveyor_.places(open), kStartsPerRound, kWholePatchShare});
    std::vector<Affine> hints = factor_hints(maps_of(cover_), kMostHints, random_);
    if (!hints.empty())
      briefs.push_back({surveyor_.places(surveyor_.all()), 0, 0, std::move(hints)});
    return briefs;
  }

  /// Adds the cover's code, unless nearly the same was tried before.
  void offer(std::vector<Code>& codes, std::span<const Footprint> cover) {
    std::vector<std::array<long, kCoefficients>> key;
    for (const Footprint& footprint : cover) {
      std::ranges::transform(coefficients(footprint.map), key.emplace_back().begin(),
                             [](double value) { return std::lround(value / kTriedResolution); });
    }
    std::ranges::sort(key);
    if (!cover.empty() && tried_.insert(std::move(key)).second)
      codes.push_back(code_from(maps_of(cover)));
  }

  /// The best code with one map dropped, one exchanged, two merged or one added. Its collage cannot
  /// tell which of these are better: a thin copy covers much the same either way round.
  void offer_variations(std::vector<Code>& codes) {
    const std::vector<Footprint>& best = contest_.best().footprints;
    const ProbeSet left = surveyor_.uncovered(best, coloring_);
    std::vector<std::vector<Footprint>> variations;
    const auto vary = [&](std::vector<Footprint> rest, std::size_t rivals) {
      const ProbeSet own = surveyor_.uncovered(rest, coloring_).without(left);
      if (rest.size() + 1 == best.size() && own.size() < kSurplusShare * surveyor_.all().size())
        variations.push_back(rest);
      const double least = std::max<double>(kLeastGoals, kRivalCoverage * own.size());
      for (const Footprint& rival : pool_.best_for(own, least, rivals, coloring_, best))
        variations.emplace_back(rest).push_back(rival);
    };
    for (std::size_t first = 0; first < best.size(); ++first) {
      std::vector<Footprint> rest = best;
      rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(first));
      vary(rest, 1);
      for (std::size_t second = first; second < rest.size() && best.size() <= kMostMapsMerged;
           ++second) {
        std::vector<Footprint> fewer = rest;
        fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(second));
        vary(fewer, 1);
      }
    }
    if (std::ssize(best) < workshop_.parameters.maps.most) {
      for (const Footprint& extra : pool_.best_for(left, kLeastGoals, 1, coloring_, best))
        variations.emplace_back(best).push_back(extra);
    }
    random_.shuffle(variations);
    std::ranges::stable_sort(variations, {}, &std::vector<Footprint>::size);
    for (auto next = variations.begin(); next != variations.end() && codes.size() < kMostTrials;
         ++next)
      offer(codes, *next);
  }

  Workshop& workshop_;
  Random& random_;
  const Surveyor& surveyor_;
  Pool& pool_;
  Contest& contest_;
  bool is_smooth_ = workshop_.target.is_smooth();
  bool has_suspect_ = false;
  int round_ = 0;
  Coloring coloring_ = Coloring::kIgnored;
  std::vector<Footprint> cover_;
  std::set<std::vector<std::array<long, kCoefficients>>> tried_;
};

}  // namespace

void search_covers(Workshop& workshop, const Surveyor& surveyor, Pool& pool, Contest& contest) {
  CoverSearch(workshop, surveyor, pool, contest).run();
}

}  // namespace ifsfit
