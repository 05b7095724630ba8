#include "search/outline/cover_search.hpp"

#include <set>

#include "search/core/factors.hpp"
#include "search/outline/map_replacement.hpp"
#include "search/outline/pool.hpp"
#include "search/outline/proposals.hpp"
#include "search/outline/settings.hpp"
#include "search/outline/starts.hpp"
#include "search/outline/tilings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

std::vector<Affine> maps_of(std::span<const Footprint> cover) {
  std::vector<Affine> maps;
  for (const Footprint& footprint : cover) maps.push_back(footprint.map);
  return maps;
}

}  // namespace

class CoverSearch::Rounds {
 public:
  Rounds(SearchContext& context, Coverage& coverage, CandidateRanking& ranking)
      : context_(context),
        random_(context.random),
        coverage_(coverage),
        pool_(coverage, context.target.frame),
        ranking_(ranking) {}

  void play() {
    if (ranking_.best().cost < learnt_cost_ - kNotableGain) learn_from_best();
    context_.log.count_iteration();
    // A proven code has no simpler rival, so only its doubtful maps are worth more work.
    const bool is_near = ranking_.best().error() < kPromising;
    const bool replaces =
        is_proven() || (is_near && idle_ % kReplacementPeriod == kReplacementPeriod - 1 &&
                        idle_ < kMostReplacements * kReplacementPeriod);
    ++idle_;
    if (replaces ? replace_map() : try_cover()) learn_from_best();
    ++round_;
  }

  bool is_spent() const {
    return ranking_.best().cost >= learnt_cost_ - kNotableGain && idle_ >= patience();
  }

  double best_collage() const { return best_collage_; }

 private:
  /// The code is clean, and each of its maps has a colour of its own.
  bool is_proven() const {
    const Candidate& best = ranking_.best();
    return ranking_.colors_label_maps() && best.error() < kCleanError &&
           best.miscolored < kCleanColor && !best.spans_colors &&
           std::ssize(best.code) <= context_.target.clusters();
  }

  /// A copy of cut ink lacks a part, which other maps would be taken to fill. The best attractor
  /// tells what lies beyond the cut.
  void learn_from_best() {
    idle_ = 0;
    learnt_cost_ = ranking_.best().cost;
    if (context_.target.known && ranking_.best().error() < kWithinReach) {
      coverage_.imagine_beyond_cut(ranking_.best().code);
      ranking_.renew_footprints();
      pool_.renew_footprints();
      cover_ = ranking_.best().footprints;
      // Registration sees only the visible ink, and would pull these factors out of place.
      pool_.add(coverage_.footprints(factor_hints(maps_of(cover_), kMostHints, random_)));
    }
    pool_.add(ranking_.best().footprints);
    if (is_proven()) has_suspect_ = has_suspect_map(coverage_, ranking_.best());
  }

  int patience() const {
    const Candidate& best = ranking_.best();
    if (is_proven()) return has_suspect_ ? kMostReplacements : 0;
    if (best.error() < kCleanError &&
        (!ranking_.colors_label_maps() || best.miscolored < kCleanColor))
      return std::max(kCleanPatience + kPatiencePerMap * static_cast<int>(best.code.size()),
                      has_suspect_ ? kMostReplacements * kReplacementPeriod : 0);
    return INT16_MAX;  // The scheduler ends a search that has found nothing clean.
  }

  /// Large covers are dear to draw, and mostly blind, so their limit rises with the rounds.
  int most_maps() const {
    const MapRange range = context_.parameters.maps;
    const int growing =
        std::max(kFirstCoverMaps + round_,
                 static_cast<int>(ranking_.best().code.size()) + kFirstCoverMaps / 2);
    return std::clamp(growing, range.least, range.most);
  }

  bool replace_map() {
    context_.log.enter("align");
    const bool improved = replace_worst_map(context_, coverage_, ranking_);
    has_suspect_ = has_suspect_map(coverage_, ranking_.best());
    return improved;
  }

  bool try_cover() {
    // Colours are a strong guide if they label the maps, but may mislead, so some rounds ignore
    // them.
    const Candidate& best = ranking_.best();
    const bool colors_proven = best.error() < kPromising && best.miscolored < kUnexplainedColor;
    coloring_ = ranking_.colors_label_maps() && (colors_proven || round_ % 3 != 2)
                    ? Coloring::kRespected
                    : Coloring::kIgnored;
    if (best.error() < kWithinReach && random_.chance(0.5)) cover_ = best.footprints;

    context_.log.enter("propose");
    const MapLimits limits = round_ % kBoldPeriod == kBoldPeriod - 1 ? kBoldLimits : kUsualLimits;
    const std::vector<Affine> proposed = propose(context_, requests(), maps_of(cover_), limits);

    context_.log.enter("cover");
    pool_.add(coverage_.footprints(proposed));
    const double probes = coverage_.all().size();
    const CoverPrices prices{random_.log_uniform(kLeastOutsideWeight, kMostOutsideWeight),
                             probes * random_.log_uniform(kLeastMapPrice, kMostMapPrice), coloring_,
                             static_cast<std::size_t>(most_maps()),
                             best.error() < kExactError || random_.chance(kAnySizeShare)
                                 ? kSymmetryArea
                                 : random_.log_uniform(kLeastAreaLimit, kMostAreaLimit)};
    cover_ = pool_.choose_cover(cover_, prices, random_);

    context_.log.enter("align");
    const double uncovered = coverage_.uncovered(cover_, Coloring::kIgnored).size();
    double outside = 0;
    for (const Footprint& footprint : cover_) outside += footprint.outside;
    best_collage_ =
        std::max(best_collage_, 1 - (uncovered + kUsualOutsideWeight * outside) / probes);
    const bool worth_drawing = uncovered < kWorthDrawing * probes;
    std::vector<Code> codes;
    if (round_ == kTilingRound && best.error() >= kCleanError) codes = tilings(context_, coverage_);
    if (worth_drawing || round_ % kDrawingPeriod == 0) offer(codes, cover_);
    if (best.error() < kWithinReach) offer_variations(codes);
    return ranking_.submit(std::move(codes));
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
                             coverage_.uncovered(kept, coloring_).size() < kLeastGoals))
      kept.pop_back();
    return coverage_.uncovered(kept, coloring_);
  }

  std::vector<MapRequest> requests() {
    std::vector<MapRequest> requests;
    const ProbeSet open = open_probes();
    if (coloring_ == Coloring::kRespected) {
      for (int cluster = 0; cluster < context_.target.clusters(); ++cluster) {
        const ProbeSet& whole = coverage_.of_cluster(cluster);
        const int left = open.shared_with(whole);
        if (left < std::max<double>(kLeastGoals, kOpenClusterShare * whole.size())) continue;
        // Usually one map draws a whole cluster, but several may share a colour.
        const bool as_whole = random_.chance(kWholeClusterShare);
        requests.push_back({coverage_.places(as_whole ? whole : open.within(whole)),
                            kStartsPerCluster, kWholeClusterShare});
      }
    }
    if (requests.empty())
      requests.push_back({coverage_.places(open), kStartsPerRound, kWholePatchShare});
    std::vector<Affine> hints = factor_hints(maps_of(cover_), kMostHints, random_);
    if (!hints.empty())
      requests.push_back({coverage_.places(coverage_.all()), 0, 0, std::move(hints)});
    std::vector<Point> open_places = coverage_.places(open);
    hints = sibling_hints(maps_of(cover_), context_.target.frame, open_places, random_);
    if (!hints.empty())
      requests.push_back({std::move(open_places), 0, 0, std::move(hints), kSiblingsKept});
    return requests;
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
    const std::vector<Footprint>& best = ranking_.best().footprints;
    const ProbeSet left = coverage_.uncovered(best, coloring_);
    std::vector<std::vector<Footprint>> variations;
    const auto vary = [&](std::vector<Footprint> rest, std::size_t rivals) {
      const ProbeSet own = coverage_.uncovered(rest, coloring_).without(left);
      if (rest.size() + 1 == best.size() &&
          (context_.target.known || own.size() < kSurplusShare * coverage_.all().size()))
        variations.push_back(rest);
      const double least = std::max<double>(kLeastGoals, kRivalCoverage * own.size());
      for (const Footprint& rival : pool_.best_for(own, least, rivals, coloring_, best))
        variations.emplace_back(rest).push_back(rival);
    };
    for (std::size_t first = 0; first < best.size(); ++first) {
      std::vector<Footprint> rest = best;
      rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(first));
      vary(rest, 1);
      for (std::size_t second = first; second < rest.size() && best.size() <= kLongCode; ++second) {
        std::vector<Footprint> fewer = rest;
        fewer.erase(fewer.begin() + static_cast<std::ptrdiff_t>(second));
        vary(fewer, 1);
      }
    }
    if (std::ssize(best) < context_.parameters.maps.most) {
      for (const Footprint& extra : pool_.best_for(left, kLeastGoals, 1, coloring_, best))
        variations.emplace_back(best).push_back(extra);
    }
    random_.shuffle(variations);
    std::ranges::stable_sort(variations, {}, &std::vector<Footprint>::size);
    for (auto next = variations.begin(); next != variations.end() && codes.size() < kMostTrials;
         ++next)
      offer(codes, *next);
  }

  SearchContext& context_;
  Random& random_;
  Coverage& coverage_;
  Pool pool_;
  CandidateRanking& ranking_;
  bool has_suspect_ = false;
  double learnt_cost_ = std::numeric_limits<double>::infinity();
  double best_collage_ = 0;
  int round_ = 0, idle_ = 0;
  Coloring coloring_ = Coloring::kIgnored;
  std::vector<Footprint> cover_;
  std::set<std::vector<std::array<long, kCoefficients>>> tried_;
};

CoverSearch::CoverSearch(SearchContext& context, Coverage& coverage, CandidateRanking& ranking)
    : rounds_(std::make_unique<Rounds>(context, coverage, ranking)) {}

CoverSearch::~CoverSearch() = default;

void CoverSearch::play_round() { rounds_->play(); }

bool CoverSearch::is_spent() const { return rounds_->is_spent(); }

double CoverSearch::best_collage() const { return rounds_->best_collage(); }

}  // namespace ifsfit
