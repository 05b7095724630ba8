#include "search/rules/rule_search.hpp"

#include <numeric>

#include "book/symmetries.hpp"
#include "model/system.hpp"
#include "search/core/alignment.hpp"
#include "search/core/factors.hpp"
#include "search/rules/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

constexpr double kUnplayable = 1e9;

enum class Moves { kTurns, kAll };

class RuleFitter {
 public:
  RuleFitter(SearchContext& context, const Level& level)
      : context_(context),
        level_(level),
        least_points_(context.target.has_body ? kLeastSolidPoints : 0) {}

  /// Sets each one's cost and error.
  void weigh(std::span<RuleFit> fits) const {
    std::vector<RuleFit*> playable;
    std::vector<Code> codes;
    std::vector<Rule> rules;
    for (RuleFit& fit : fits) {
      fit.cost = fit.error = kUnplayable;
      RuledCode game = fit.grammar.applied_to(fit.code);
      if (game.code.empty() || !is_usable(fit.code)) continue;
      playable.push_back(&fit);
      codes.push_back(std::move(game.code));
      rules.push_back(std::move(game.rule));
    }
    const Scores scores = context_.score(
        level_, codes, context_.walk_of(std::max<std::int64_t>(level_.points, least_points_)),
        ColorHits::kSkip, rules);
    for (std::size_t index = 0; index < playable.size(); ++index) {
      const Counts& counts = scores.counts[index];
      const auto mismatches = static_cast<double>(overlap_of(counts, level_).mismatches());
      playable[index]->cost =
          (kMissedInkWeight * counts.missed + counts.stray + 3 * kMismatchWeight * mismatches) /
          level_.canvas->ink_cells;
      playable[index]->error = (counts.missed + counts.stray) / (2.0 * level_.edge_cells);
    }
  }

  /// Tries each word, and each word with its turns. Then it takes as many of the gains as pay.
  void switch_words(RuleFit& fit, Moves kind) const {
    std::vector<std::vector<int>> moves;
    for (int word = 0; word < fit.grammar.words(); ++word) {
      if (kind == Moves::kAll) moves.push_back({word});
      if (word < fit.grammar.words() / std::ssize(fit.code))
        moves.push_back(fit.grammar.turns_of(word));
    }
    weigh({&fit, 1});
    for (int round = 0; round < kSwitchingRounds; ++round) {
      std::vector<RuleFit> trials;
      trials.reserve(moves.size());
      for (const std::vector<int>& move : moves) trials.push_back(switched(fit, move));
      weigh(trials);
      std::vector<std::size_t> order(moves.size());
      std::iota(order.begin(), order.end(), 0);
      std::erase_if(
          order, [&](std::size_t move) { return trials[move].cost > fit.cost - kLeastSwitchGain; });
      if (order.empty()) return;
      std::ranges::stable_sort(order, {}, [&](std::size_t move) { return trials[move].cost; });
      std::vector<RuleFit> runs{fit};
      std::vector<bool> is_switched(fit.grammar.words());
      for (const std::size_t move : order) {
        if (std::ranges::any_of(moves[move], [&](int word) { return is_switched[word]; })) continue;
        for (const int word : moves[move]) is_switched[word] = true;
        runs.push_back(switched(runs.back(), moves[move]));
      }
      weigh(runs);
      fit = std::ranges::min(runs, {}, &RuleFit::cost);
    }
  }

  void align_maps(RuleFit& fit) const {
    weigh({&fit, 1});
    for (int cycle = 0; cycle < kAlignCycles && fit.cost < kUnplayable; ++cycle) {
      RuledCode game = fit.grammar.applied_to(fit.code);
      align(context_, level_, game.code, game.rule, kAlignSteps);
      RuleFit aligned = fit;
      tie_maps(game, aligned.code);
      weigh({&aligned, 1});
      const double gain = 1 - aligned.cost / fit.cost;
      if (gain > 0) fit = std::move(aligned);
      if (gain < kNotableGain) return;
    }
  }

 private:
  static RuleFit switched(RuleFit fit, std::span<const int> words) {
    for (const int word : words) fit.grammar.switch_word(word);
    return fit;
  }

  /// Each map becomes the mean of its doubles, which alignment has moved apart.
  static void tie_maps(const RuledCode& game, Code& code) {
    const std::vector<double> shares =
        shares_of(lower(Model{.maps = game.code, .rule = game.rule}));
    std::vector<double> sums(code.size());
    for (std::size_t own = 0; own < game.code.size(); ++own) {
      const int map = game.origins[own];
      sums[map] += shares[own];
      if (shares[own] > 0)
        code[map].transform =
            blend(code[map].transform, game.code[own].transform, shares[own] / sums[map]);
    }
    weigh_by_area(code);
  }

  SearchContext& context_;
  const Level& level_;
  std::int64_t least_points_;
};

/// Drops maps without which the others, under no rule, still draw as much of the ink. Nothing is
/// left if even all of them draw too little, or draw nothing for a rule to take away.
Code needed_maps(SearchContext& context, Code code) {
  const Level& level = context.target.coarse();
  const auto counts_of = [&](std::vector<Code> codes) {
    for (Code& each : codes) weigh_by_area(each);
    return context.score(level, codes, context.walk_of(level.points)).counts;
  };
  const double ink = level.canvas->ink_cells;
  Counts all = counts_of({code}).front();
  if (all.missed > kMostUnruledMisses * ink || all.stray < kLeastUnruledStrays * ink) return {};
  while (std::ssize(code) > std::max(2, context.parameters.maps.least)) {
    std::vector<Code> fewer(code.size(), code);
    for (int map = 0; map < std::ssize(code); ++map) fewer[map].erase(fewer[map].begin() + map);
    const std::vector<Counts> counts = counts_of(fewer);
    const auto best = std::ranges::min_element(counts, {}, &Counts::missed);
    if (best->missed > all.missed + kLeastOwnInk * ink) break;
    code = fewer[best - counts.begin()];
  }
  weigh_by_area(code);
  return code;
}

}  // namespace

std::optional<RuleFit> find_rule(SearchContext& context, Code code) {
  if (code.size() < 2 || code.size() > kMostRuledMaps || !is_usable(code)) return std::nullopt;
  code = needed_maps(context, code);
  if (code.empty()) return std::nullopt;
  // Rules on a ring of maps are mostly the same at each, which the words' turns can use.
  const Point middle = context.target.frame * Point{};
  std::ranges::stable_sort(code, {}, [&](const Map& map) {
    const Point offset = map.transform * middle - middle;
    return std::atan2(offset.y, offset.x);
  });
  RuleFit fit{code, Grammar(static_cast<int>(code.size()))};
  fit.first_code = code;
  const RuleFitter fitter(context, context.target.coarse());
  for (int pass = 0; pass < 2 && fit.error < 2 * kPromisingRuleError; ++pass) {
    fitter.switch_words(fit, Moves::kAll);
    fitter.align_maps(fit);
  }
  if (fit.error >= kPromisingRuleError) return std::nullopt;
  return fit;
}

RuleFit simplify_rule(SearchContext& context, RuleFit fit) {
  for (bool is_shorter = true; is_shorter;) {
    is_shorter = false;
    std::vector<Code> codes = factorings(fit.code, context.target.frame, kFactorDistance);
    codes.insert(codes.begin(), needed_maps(context, fit.code));
    for (const Code& code : codes) {
      if (is_shorter || code.size() >= fit.code.size()) continue;
      const std::optional<RuleFit> shorter = find_rule(context, code);
      is_shorter = shorter && shorter->error < fit.error + kExactError / 2;
      if (is_shorter) fit = *shorter;
    }
  }
  // In a symmetric figure, turned maps draw the same under a turned rule.
  const Code plainest = code_from(plainest_maps(transforms_of(fit.code), kRuledSymmetry));
  if (have_same_maps(plainest, fit.code, context.target.frame, kSameMaps)) return fit;
  const std::optional<RuleFit> plain = find_rule(context, plainest);
  return plain && plain->error < fit.error + kExactError / 2 ? *plain : fit;
}

RuleFit refine_rule(SearchContext& context, RuleFit fit) {
  const Target& target = context.target;
  const RuleFitter middle(context, target.middle());
  middle.align_maps(fit);
  if (fit.error > kCleanError) {
    middle.switch_words(fit, Moves::kAll);
    middle.align_maps(fit);
  }
  if (fit.error > kCleanError && fit.code.size() <= kMostMapsWithLongRule) {
    // The short rule may have banned pairs that only some maps before them forbid, and bent the
    // maps.
    RuleFit longer{fit.first_code, Grammar(static_cast<int>(fit.code.size())).lengthened()};
    const RuleFitter coarse(context, target.coarse());
    for (const RuleFitter* fitter : {&coarse, &middle}) {
      fitter->switch_words(longer, Moves::kTurns);
      fitter->align_maps(longer);
    }
    if (longer.error > kCleanError) {
      middle.switch_words(longer, Moves::kAll);
      middle.align_maps(longer);
    }
    if (longer.error < fit.error / 2) fit = longer;
  }
  RuleFitter(context, target.fine()).align_maps(fit);
  return fit;
}

}  // namespace ifsfit
