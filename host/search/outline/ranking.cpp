#include "search/outline/ranking.hpp"

#include "search/core/alignment.hpp"
#include "search/core/settings.hpp"

namespace ifsfit {

using namespace settings;

namespace {

/// Blind maps are all unlike, so in a long code one that repeats another's scales costs less.
double priced_maps(const Code& code) {
  const auto count = static_cast<double>(code.size());
  if (count <= kFullPriceMaps) return count;
  double repeats = 0;
  for (auto map = code.begin(); map != code.end(); ++map) {
    const auto own = singular_values(map->transform);
    repeats += std::any_of(code.begin(), map,
                           [&](const Map& earlier) {
                             const auto other = singular_values(earlier.transform);
                             return std::abs(own.larger - other.larger) +
                                        std::abs(own.smaller - other.smaller) <
                                    kSameScales * own.smaller;
                           })
                   ? 1
                   : 0;
  }
  return count - (count - kFullPriceMaps) * kRepeatDiscount * repeats / count;
}

/// A composite of the other maps leaves the attractor as it is, though it may help to draw it.
bool has_idle_map(const Coverage& coverage, const std::vector<Footprint>& footprints,
                  Coloring coloring) {
  for (std::size_t map = 0; map < footprints.size(); ++map) {
    std::vector<Footprint> rest = footprints;
    rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(map));
    if (coverage.uncovered(rest, coloring).shared_with(footprints[map].probes(coloring)) <
        kLeastGoals)
      return true;
  }
  return false;
}

}  // namespace

bool holds_symmetry(const Code& code) {
  const auto larger_than = [&](double area) {
    return std::ranges::count_if(
        code, [&](const Map& map) { return std::abs(determinant(map.transform)) > area; });
  };
  // A spiral's one copy may be nearly the whole figure, but there is no room for two such.
  return larger_than(kSymmetryArea) > 0 || larger_than(kPairedSymmetryArea) > 1;
}

double edge_error(const Counts& first, const Counts& second, const Level& level) {
  return (std::min(first.missed, second.missed) + std::min(first.stray, second.stray)) /
         (2.0 * level.edge_cells);
}

std::vector<Evaluation> evaluate_codes(SearchContext& context, const Level& level,
                                       const std::vector<Code>& codes) {
  std::vector<Code> weighed;
  for (const Code& code : codes) {
    weigh_by_area(weighed.emplace_back(code));
    weigh_evenly(weighed.emplace_back(code));
  }
  const std::vector<Counts> counts =
      context.score(level, weighed, context.walk_of(level.points)).counts;
  std::vector<Evaluation> evaluations;
  for (std::size_t pair = 0; pair < weighed.size(); pair += 2) {
    const auto mismatches = [&](std::size_t index) {
      return static_cast<double>(overlap_of(counts[index], level).mismatches());
    };
    const std::size_t better = mismatches(pair) <= mismatches(pair + 1) ? pair : pair + 1;
    const double error = edge_error(counts[pair], counts[pair + 1], level);
    const double maps =
        std::max<double>(priced_maps(weighed[better]), context.parameters.maps.least);
    const double cost =
        std::log(error + kMismatchWeight * mismatches(better) / level.edge_cells + kErrorFloor) +
        kCostPerMap * maps + kUnseenCost * counts[better].unseen / level.canvas->ink_cells +
        (holds_symmetry(weighed[better]) ? kSymmetryCost : 0);
    evaluations.push_back({std::move(weighed[better]), counts[better], error, cost});
  }
  return evaluations;
}

bool CandidateRanking::colors_label_maps() const {
  return context_.target.clusters() > 1 && context_.parameters.use_colors;
}

// The cost stops rising where the colours are plainly unexplained, so colours that label no maps
// cannot buy any: only a code that explains nearly all of them is rewarded.
double CandidateRanking::color_cost(double miscolored) const {
  if (!colors_label_maps()) return 0;
  return (kColorBonus + kCostPerMap * context_.target.clusters()) *
         std::min(1.0, miscolored / kUnexplainedColor);
}

std::vector<Evaluation> CandidateRanking::polish(const Level& level, const std::vector<Code>& codes,
                                                 double to_beat) {
  std::vector<Evaluation> evaluations = evaluate_codes(context_, level, codes);
  std::vector<std::size_t> active;
  for (std::size_t index = 0; index < codes.size(); ++index) {
    const Evaluation& own = evaluations[index];
    const bool can_gain =
        is_simpler(own.code) || own.error >= kCleanError || own.cost < to_beat + kCleanAlignGain;
    if (can_gain && (&level == &context_.target.coarse() || own.error < kWithinReach))
      active.push_back(index);
  }
  for (int cycle = 0; cycle < kAlignCycles && !active.empty() && context_.parameters.use_alignment;
       ++cycle) {
    std::vector<Code> aligned;
    aligned.reserve(active.size());
    for (const std::size_t index : active) aligned.push_back(evaluations[index].code);
    align(context_, level, aligned, kAlignSteps);
    const std::vector<Evaluation> after = evaluate_codes(context_, level, aligned);
    std::vector<std::size_t> gaining;
    for (std::size_t slot = 0; slot < active.size(); ++slot) {
      Evaluation& own = evaluations[active[slot]];
      const double gain = own.cost - after[slot].cost;
      if (gain <= 0 || !is_usable(after[slot].code)) continue;
      own = after[slot];
      const bool is_close = is_simpler(own.code) && own.error < kExactError;
      const bool can_catch_up = is_close || own.cost - gain * (kAlignCycles - cycle) < to_beat;
      if (gain > (is_close ? kNotableGain : kAlignGain) && can_catch_up)
        gaining.push_back(active[slot]);
    }
    active = std::move(gaining);
  }
  return evaluations;
}

Candidate CandidateRanking::complete(std::vector<Evaluation> levels) const {
  Candidate candidate{levels.back().code, std::move(levels)};
  candidate.footprints = coverage_.footprints(candidate.code);
  for (std::size_t map = 0; map < candidate.code.size(); ++map) {
    candidate.code[map].color = context_.target.colors[candidate.footprints[map].cluster];
  }
  const int left = coverage_.uncovered(candidate.footprints, Coloring::kIgnored).size();
  const int left_in_color = coverage_.uncovered(candidate.footprints, Coloring::kRespected).size();
  candidate.miscolored =
      static_cast<double>(left_in_color - left) / std::max(1, coverage_.all().size() - left);
  candidate.spans_colors =
      colors_label_maps() && std::ranges::any_of(candidate.footprints, [&](const Footprint& one) {
        return one.covered.size() - one.covered_in_color.size() >
               std::max(kSpanningShare * one.covered.size(), kLeastSpan * coverage_.all().size());
      });
  candidate.penalty = color_cost(candidate.miscolored) + (candidate.spans_colors ? kCostPerMap : 0);
  if (std::ssize(candidate.code) > context_.parameters.maps.least) {
    const Coloring coloring = colors_label_maps() ? Coloring::kRespected : Coloring::kIgnored;
    candidate.penalty += has_idle_map(coverage_, candidate.footprints, coloring) ? kIdleMapCost : 0;
  }
  candidate.cost = candidate.levels.back().cost + candidate.penalty;
  return candidate;
}

bool CandidateRanking::submit(std::vector<Code> codes) {
  std::erase_if(codes, [](const Code& code) { return !is_usable(code); });
  std::vector<std::vector<Evaluation>> records(codes.size());
  for (std::size_t depth = 0; depth < context_.target.levels.size() && !codes.empty(); ++depth) {
    const double to_beat = best().levels[depth].cost + best().penalty;
    // Fine levels are dear, and a clean code is seldom beaten by one that trails it.
    const double margin =
        depth > 0 && best().error() < kCleanError ? kCleanCostMargin : kCostMargin;
    const std::vector<Evaluation> polished =
        polish(context_.target.levels[depth], codes, to_beat + margin);
    std::vector<std::vector<Evaluation>> surviving;
    codes.clear();
    for (std::size_t index = 0; index < polished.size(); ++index) {
      // Surplus maps fit a level's own noise, so a simpler code may trail even a clean one.
      const double own_margin = is_simpler(polished[index].code) ? kCostMargin : margin;
      if (polished[index].cost > to_beat + (polished[index].error < kPromising ? own_margin : 0))
        continue;
      codes.push_back(polished[index].code);
      surviving.emplace_back(std::move(records[index])).push_back(polished[index]);
    }
    records = std::move(surviving);
  }
  return admit(std::move(records), 0);
}

bool CandidateRanking::submit_variants(std::vector<Code> codes, double allowance) {
  std::erase_if(codes, [](const Code& code) { return !is_usable(code); });
  std::vector<std::vector<Evaluation>> records;
  for (Evaluation& polished : polish(context_.target.fine(), codes, best().cost))
    records.emplace_back(best().levels).back() = std::move(polished);
  return admit(std::move(records), allowance);
}

bool CandidateRanking::admit(std::vector<std::vector<Evaluation>> records, double allowance) {
  const double before = best().cost;
  for (auto& levels : records)
    candidates_.emplace_back(complete(std::move(levels))).cost -= allowance;
  std::ranges::stable_sort(candidates_, {}, &Candidate::cost);
  candidates_.resize(std::min<std::size_t>(candidates_.size(), 1 + kRunnersUp));
  if (best().cost < before) ++revision_;
  return best().cost < before - kNotableGain;
}

void CandidateRanking::replace_best(const Code& code) {
  std::vector<Evaluation> levels;
  for (const Level& level : context_.target.levels)
    levels.push_back(evaluate_codes(context_, level, {code}).front());
  candidates_ = {complete(std::move(levels))};
  ++revision_;
}

void CandidateRanking::renew_footprints() {
  candidates_.front().footprints = coverage_.footprints(best().code);
}

}  // namespace ifsfit
