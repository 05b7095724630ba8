#include "search/evolve/annealing.hpp"

#include "model/parallel.hpp"
#include "search/core/alignment.hpp"
#include "search/core/moments.hpp"
#include "search/evolve/moves.hpp"
#include "search/evolve/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// Points all over the ink's area; the target's own samples lean towards its edges.
InkSample area_sample(const Target& target) {
  const std::vector<Dot>& dots = target.coarse().dots;
  InkSample ink;
  for (std::size_t at = 0; at < dots.size(); at += 1 + dots.size() / kCellSamples)
    ink.points.push_back(dots[at].place);
  ink.frame = moment_frame(ink.points, kLeastSpread);
  return ink;
}

std::size_t largest_map(const Code& code) {
  return std::ranges::max_element(
             code, {}, [](const Map& map) { return std::abs(determinant(map.transform)); }) -
         code.begin();
}

}  // namespace

Code tile_ink(const Target& target, int maps, Random& random) {
  const InkSample ink = area_sample(target);
  Code code;
  for (const std::vector<Point>& cell : k_means_cells(ink.points, maps, random)) {
    const Affine frame = moment_frame(cell, kLeastSpread);
    Affine map = matching_moments(ink.frame, frame, random);
    // Contractions are bounded in any company, which makes this code safe to fall back on.
    const double scale = std::min(1.0, kLargestStart / singular_values(map).larger);
    map = conjugate(scaling(scale, scale), translation({frame.e, frame.f})) * map;
    code.push_back({map, 0, target.colors.front()});
  }
  weigh_by_area(code);
  return code;
}

Annealer::Annealer(SearchContext& context, Code seed)
    : context_(context), ink_(area_sample(context.target)) {
  for (const AnnealLevel& plan : kAnnealLevels)
    levels_.emplace_back(context.target.level_with(plan.cells)).points *= plan.point_factor;
  start(std::move(seed));
  update_likeness();
}

void Annealer::start(Code seed) {
  const std::size_t chains =
      std::max(kAnnealPasses.at(pass_).chains, context_.parameters.population / 2);
  Random& random = context_.random;
  const MapRange range = context_.parameters.maps;
  const int maps = std::clamp(kMostLikenessMaps, range.least, range.most);
  while (std::ssize(seed) > maps) merge_map(seed, seed.size() - 1, ink_.frame);
  while (std::ssize(seed) < maps) split_map(seed, largest_map(seed), ink_.frame, random);
  std::vector<Code> codes{is_usable(seed) ? seed : tile_ink(context_.target, maps, random)};
  while (codes.size() < chains) codes.push_back(tile_ink(context_.target, maps, random));
  level_ = 0;
  enter_level(std::move(codes));
}

void Annealer::enter_level(std::vector<Code> codes) {
  for (Code& code : codes) weigh_by_area(code);
  align(context_, levels_[level_], codes, kAnnealAlignSteps);
  chains_ = settled(levels_[level_], std::move(codes));
  generation_ = 0;
}

std::vector<Annealer::Chain> Annealer::scored(const Level& level, std::vector<Code> codes) {
  for (Code& code : codes) weigh_by_area(code);
  const Scores scores = context_.score(level, codes, context_.walk_of(level.points));
  std::vector<Chain> chains;
  for (std::size_t index = 0; index < codes.size(); ++index)
    chains.push_back({std::move(codes[index]), 1 - overlap_of(scores.counts[index], level).iou()});
  return chains;
}

std::vector<Annealer::Chain> Annealer::settled(const Level& level, std::vector<Code> codes) {
  align(context_, level, codes, kAnnealAlignSteps);
  return scored(level, std::move(codes));
}

void Annealer::find_lacking_ink() {
  const Level& level = levels_[level_];
  std::vector<Chain*> changed;
  std::vector<Code> codes;
  for (Chain& chain : chains_) {
    if (!chain.lacking.empty()) continue;
    changed.push_back(&chain);
    codes.push_back(chain.code);
  }
  if (codes.empty()) return;
  std::vector<Point> places;
  std::vector<std::int32_t> cells;
  const std::size_t spacing = 1 + level.dots.size() / kAnnealProbes;
  for (std::size_t at = context_.random.below(spacing); at < level.dots.size(); at += spacing) {
    places.push_back(level.dots[at].place);
    cells.push_back(level.dots[at].cell);
  }
  const auto gaps = context_.missed_cells(level, codes, cells);
  for (std::size_t index = 0; index < codes.size(); ++index) {
    changed[index]->lacking = {{field_point(places.front()), 0}};
    for (int probe = 0; probe < std::ssize(places); ++probe) {
      if (test_bit(gaps[index], probe))
        changed[index]->lacking.push_back({field_point(places[probe]), 1});
    }
  }
}

std::vector<Code> Annealer::best_trials() {
  find_lacking_ink();
  const std::size_t trials = kAnnealPasses.at(pass_).trials;
  std::vector<Code> codes(chains_.size() * trials);
  const std::uint64_t seed = context_.random.bits();
  parallel_for(chains_.size(), [&](std::size_t chain) {
    Random random(seed + chain);
    for (Code& code : std::span(codes).subspan(chain * trials, trials)) {
      code = chains_[chain].code;
      mutate(code, ink_, chains_[chain].lacking, random);
      if (!std::ranges::all_of(code, [](const Map& map) { return is_usable(map.transform); }))
        code = chains_[chain].code;
      weigh_by_area(code);
    }
  });
  align_roughly(context_, levels_[level_], codes, kTrialAlignSteps, kTrialAlignCells);
  std::vector<Chain> rough = scored(levels_[level_], std::move(codes));
  std::vector<Code> best;
  for (std::size_t first = 0; first < rough.size(); first += trials)
    best.push_back(std::move(
        std::ranges::min_element(std::span(rough).subspan(first, trials), {}, &Chain::error)
            ->code));
  return best;
}

// The best chain goes ahead of the others through the finer levels.
void Annealer::update_likeness() {
  Chain best = *std::ranges::min_element(chains_, {}, &Chain::error);
  if (std::exchange(ahead_, best.code) == best.code) return;
  for (const Level& finer : std::span(levels_).subspan(level_ + 1))
    best = settled(finer, {best.code}).front();
  if (best.error < likeness_.error && is_usable(best.code)) likeness_ = std::move(best);
}

void Annealer::advance_generation() {
  context_.log.count_iteration();
  const int generations = kAnnealLevels[level_].generations;
  const double temperature =
      kAnnealTemperature * (1 - static_cast<double>(generation_++) / generations);
  std::vector<Chain> trials = settled(levels_[level_], best_trials());
  for (std::size_t index = 0; index < chains_.size(); ++index) {
    const double allowance = 1 - temperature * std::log(1 - context_.random.uniform());
    if (trials[index].error < chains_[index].error * allowance && is_usable(trials[index].code))
      chains_[index] = std::move(trials[index]);
  }
  if (generation_ % kAnnealSelectionPeriod != 0) return;
  std::ranges::stable_sort(chains_, {}, &Chain::error);
  const auto replaced = std::ssize(chains_) / kAnnealSelection;
  std::copy_n(chains_.begin(), replaced, chains_.end() - replaced);
  update_likeness();
  if (generation_ < generations) return;

  std::ranges::stable_sort(chains_, {}, &Chain::error);
  std::vector<Code> codes;
  for (Chain& chain : std::exchange(chains_, {})) codes.push_back(std::move(chain.code));
  if (++level_ < levels_.size()) {
    codes.resize(detail::divide_up<std::size_t>(codes.size(), kAnnealLevels[level_].narrowing));
    return enter_level(std::move(codes));
  }
  if (error() > kGoodLikeness && context_.target.has_body && likeness().size() > kFewAnnealedMaps &&
      ++pass_ < kAnnealPasses.size())
    start(likeness());
}

}  // namespace ifsfit
