#include "search/contest.hpp"

#include "search/alignment.hpp"

namespace ifsfit {

using namespace settings;

namespace {

/// Pairs of maps that draw nearly the same copy. Side by side they imitate fat markers or blur.
int count_twins(std::span<const Footprint> footprints, const Affine& frame) {
  int twins = 0;
  for (std::size_t index = 0; index < footprints.size(); ++index) {
    const Footprint& one = footprints[index];
    for (const Footprint& other : footprints.first(index)) {
      const bool together =
          length((one.map * frame) * Point{} - (other.map * frame) * Point{}) < kTwinDistance;
      const double larger = std::max(one.covered.size(), other.covered.size());
      twins += together && one.covered.shared_with(other.covered) > kTwinOverlap * larger ? 1 : 0;
    }
  }
  return twins;
}

/// A composite of the other maps leaves the attractor as it is, though it may help to draw it.
bool has_idle_map(const Surveyor& surveyor, const std::vector<Footprint>& footprints,
                  Coloring coloring) {
  for (std::size_t map = 0; map < footprints.size(); ++map) {
    std::vector<Footprint> rest = footprints;
    rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(map));
    if (surveyor.uncovered(rest, coloring).shared_with(footprints[map].probes(coloring)) <
        kLeastGoals)
      return true;
  }
  return false;
}

}  // namespace

double edge_error(const Counts& first, const Counts& second, const Level& level) {
  return (std::min(first.missed, second.missed) + std::min(first.stray, second.stray)) /
         (2.0 * level.edge_cells);
}

std::vector<Assessment> assess(Workshop& workshop, const Level& level,
                               const std::vector<Code>& codes) {
  std::vector<Code> weighed;
  for (const Code& code : codes) {
    weigh_by_area(weighed.emplace_back(code));
    weigh_evenly(weighed.emplace_back(code));
  }
  const std::vector<Counts> counts =
      workshop.score(level, weighed, workshop.walk_of(level.points)).counts;
  std::vector<Assessment> assessments;
  for (std::size_t pair = 0; pair < weighed.size(); pair += 2) {
    const auto mismatches = [&](std::size_t index) {
      return static_cast<double>(overlap_of(counts[index], level).mismatches());
    };
    const std::size_t better = mismatches(pair) <= mismatches(pair + 1) ? pair : pair + 1;
    const double error = edge_error(counts[pair], counts[pair + 1], level);
    const double maps = std::max<double>(static_cast<double>(weighed[better].size()),
                                         workshop.parameters.maps.least);
    const double cost =
        std::log(error + kMismatchWeight * mismatches(better) / level.edge_cells + kErrorFloor) +
        kCostPerMap * maps;
    assessments.push_back({std::move(weighed[better]), counts[better], error, cost});
  }
  return assessments;
}

bool Contest::has_marks() const {
  return workshop_.target.clusters() > 1 && workshop_.parameters.use_colors;
}

// The cost stops rising where the colours are plainly unexplained, so colours that mark no maps
// cannot buy any: only a code that explains nearly all of them is rewarded.
double Contest::color_cost(double miscolored) const {
  if (!has_marks()) return 0;
  return (kColorBonus + kCostPerMap * workshop_.target.clusters()) *
         std::min(1.0, miscolored / kUnexplainedColor);
}

std::vector<Assessment> Contest::polish(const Level& level, const std::vector<Code>& codes,
                                        double to_beat) {
  std::vector<Assessment> assessments = assess(workshop_, level, codes);
  std::vector<std::size_t> active;
  for (std::size_t index = 0; index < codes.size(); ++index) {
    const Assessment& own = assessments[index];
    const bool can_gain =
        is_simpler(own.code) || own.error >= kCleanError || own.cost < to_beat + kCleanAlignGain;
    if (can_gain && (&level == &workshop_.target.coarse() || own.error < kWithinReach))
      active.push_back(index);
  }
  for (int cycle = 0; cycle < kAlignCycles && !active.empty() && workshop_.parameters.use_alignment;
       ++cycle) {
    std::vector<Code> aligned;
    aligned.reserve(active.size());
    for (const std::size_t index : active) aligned.push_back(assessments[index].code);
    align(workshop_, level, aligned, kAlignSteps);
    const std::vector<Assessment> after = assess(workshop_, level, aligned);
    std::vector<std::size_t> gaining;
    for (std::size_t slot = 0; slot < active.size(); ++slot) {
      Assessment& own = assessments[active[slot]];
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
  return assessments;
}

Entrant Contest::complete(std::vector<Assessment> levels) const {
  Entrant entrant{levels.back().code, std::move(levels)};
  entrant.footprints = surveyor_.footprints(entrant.code);
  for (std::size_t map = 0; map < entrant.code.size(); ++map) {
    entrant.code[map].color = workshop_.target.colors[entrant.footprints[map].cluster];
  }
  const int left = surveyor_.uncovered(entrant.footprints, Coloring::kIgnored).size();
  const int left_in_color = surveyor_.uncovered(entrant.footprints, Coloring::kRespected).size();
  entrant.miscolored =
      static_cast<double>(left_in_color - left) / std::max(1, surveyor_.all().size() - left);
  entrant.surcharge = color_cost(entrant.miscolored);
  if (std::ssize(entrant.code) > workshop_.parameters.maps.least) {
    const Coloring coloring = has_marks() ? Coloring::kRespected : Coloring::kIgnored;
    entrant.surcharge +=
        (has_idle_map(surveyor_, entrant.footprints, coloring) ? kIdleMapCost : 0) +
        kTwinCost * count_twins(entrant.footprints, workshop_.target.frame);
  }
  entrant.cost = entrant.levels.back().cost + entrant.surcharge;
  return entrant;
}

bool Contest::enter(std::vector<Code> codes) {
  std::erase_if(codes, [](const Code& code) { return !is_usable(code); });
  std::vector<std::vector<Assessment>> records(codes.size());
  for (std::size_t rung = 0; rung < workshop_.target.ladder.size() && !codes.empty(); ++rung) {
    const double to_beat = best().levels[rung].cost + best().surcharge;
    // Fine levels are dear, and a clean code is seldom beaten by one that trails it.
    const double margin = rung > 0 && best().error() < kCleanError ? kCleanCostMargin : kCostMargin;
    const std::vector<Assessment> polished =
        polish(workshop_.target.ladder[rung], codes, to_beat + margin);
    std::vector<std::vector<Assessment>> surviving;
    codes.clear();
    for (std::size_t index = 0; index < polished.size(); ++index) {
      // Surplus maps fit a coarse level's own noise, so a simpler code may trail further there.
      const double own_margin = is_simpler(polished[index].code) ? kSimplerCostMargin : margin;
      if (polished[index].cost > to_beat + (polished[index].error < kPromising ? own_margin : 0))
        continue;
      codes.push_back(polished[index].code);
      surviving.emplace_back(std::move(records[index])).push_back(polished[index]);
    }
    records = std::move(surviving);
  }
  return admit(std::move(records), 0);
}

bool Contest::enter_finalists(std::vector<Code> codes, double allowance) {
  std::erase_if(codes, [](const Code& code) { return !is_usable(code); });
  std::vector<std::vector<Assessment>> records;
  for (Assessment& polished : polish(workshop_.target.fine(), codes, best().cost))
    records.emplace_back(best().levels).back() = std::move(polished);
  return admit(std::move(records), allowance);
}

bool Contest::admit(std::vector<std::vector<Assessment>> records, double allowance) {
  const double before = best().cost;
  for (auto& levels : records) leaders_.emplace_back(complete(std::move(levels))).cost -= allowance;
  std::ranges::stable_sort(leaders_, {}, &Entrant::cost);
  leaders_.resize(std::min<std::size_t>(leaders_.size(), 1 + kRunnersUp));
  if (best().cost < before) publish();
  return best().cost < before - kNotableGain;
}

void Contest::impose(const Code& code) {
  std::vector<Assessment> levels;
  for (const Level& level : workshop_.target.ladder)
    levels.push_back(assess(workshop_, level, {code}).front());
  leaders_ = {complete(std::move(levels))};
  publish();
}

void Contest::publish() {
  workshop_.publish(best().code, best().levels.back().counts, workshop_.target.fine());
}

}  // namespace ifsfit
