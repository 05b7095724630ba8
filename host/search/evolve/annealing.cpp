#include "search/evolve/annealing.hpp"

#include "search/core/alignment.hpp"
#include "search/core/moments.hpp"
#include "search/evolve/moves.hpp"
#include "search/evolve/settings.hpp"

namespace ifsfit {
namespace {

using namespace settings;

/// The moments of the ink's area; the target's own frame leans towards its edges.
Affine area_frame(const Target& target) {
  std::vector<Point> points;
  for (const Dot& dot : target.coarse().dots) points.push_back(dot.place);
  return moment_frame(points, kLeastSpread);
}

struct Chain {
  Code code;
  double error;
};

class Annealer {
 public:
  explicit Annealer(SearchContext& context)
      : context_(context), random_(context.random), frame_(area_frame(context.target)) {}

  Chain run(Code seed, std::size_t chain_count) {
    const MapRange range = context_.parameters.maps;
    const int maps = std::clamp(kMostLikenessMaps, range.least, range.most);
    while (std::ssize(seed) > maps) merge_map(seed, seed.size() - 1, frame_);
    while (std::ssize(seed) < maps) split_map(seed, largest_map(seed), frame_, random_);
    std::vector<Code> codes{is_usable(seed) ? seed : tile_ink(context_.target, maps, random_)};
    while (codes.size() < chain_count) codes.push_back(tile_ink(context_.target, maps, random_));
    const double first_share = context_.log.share_used();
    Chain best{{}, 1};
    for (const AnnealStage& stage : kAnnealStages) {
      Level level = context_.target.level_with(stage.cells);
      level.points *= stage.point_factor;
      std::vector<Chain> chains = settle(level, settle_codes(level, codes));
      const double last_share = first_share + stage.time_share * (kAnnealTimeShare - first_share);
      for (int generation = 0;
           generation < stage.generations && !context_.log.must_yield(last_share); ++generation) {
        context_.log.count_iteration();
        advance(level, chains,
                kAnnealTemperature * (1 - static_cast<double>(generation) / stage.generations));
        if (generation % kAnnealSelectionPeriod != kAnnealSelectionPeriod - 1) continue;
        std::ranges::stable_sort(chains, {}, &Chain::error);
        const auto replaced = std::ssize(chains) / kAnnealChains;
        std::copy_n(chains.begin(), replaced, chains.end() - replaced);
      }
      std::ranges::stable_sort(chains, {}, &Chain::error);
      std::ranges::transform(chains, codes.begin(), &Chain::code);
      best = chains.front();
    }
    return best;
  }

 private:
  static std::size_t largest_map(const Code& code) {
    return std::ranges::max_element(
               code, {}, [](const Map& map) { return std::abs(determinant(map.transform)); }) -
           code.begin();
  }

  std::vector<Code> settle_codes(const Level& level, std::vector<Code> codes) {
    for (Code& code : codes) weigh_by_area(code);
    align(context_, level, codes, kAnnealAlignSteps);
    for (Code& code : codes) weigh_by_area(code);
    return codes;
  }

  std::vector<Chain> settle(const Level& level, std::vector<Code> codes) {
    codes = settle_codes(level, std::move(codes));
    const Scores scores = context_.score(level, codes, context_.walk_of(level.points));
    std::vector<Chain> chains;
    for (std::size_t index = 0; index < codes.size(); ++index) {
      const double error =
          is_usable(codes[index]) ? 1 - overlap_of(scores.counts[index], level).iou() : 1;
      chains.push_back({std::move(codes[index]), error});
    }
    return chains;
  }

  /// Turns a map within its own copy, moves it to ink that is not drawn, or splits another for it.
  Code mutated(Code code, const std::vector<Dot>& probes, const std::vector<std::uint32_t>& gaps) {
    const double kind = random_.uniform();
    std::size_t index = random_.below(code.size());
    if (kind < kTurnShare || code.size() < 2) {
      code[index].transform = matching_moments(frame_, code[index].transform * frame_, random_);
      return code;
    }
    const std::size_t other = random_.below(code.size());
    if (code[other].probability < code[index].probability) index = other;
    std::vector<Point> missed;
    for (int probe = 0; probe < std::ssize(probes); ++probe) {
      if (test_bit(gaps, probe)) missed.push_back(probes[probe].place);
    }
    if (kind < kTurnShare + kRelocateShare && !missed.empty()) {
      const Point centre = random_.pick(missed);
      const double radius = random_.log_uniform(kLeastPatchRadius, kMostPatchRadius / 2);
      if (random_.chance(0.5)) {
        missed.clear();
        for (const Dot& dot : probes) missed.push_back(dot.place);
        missed.push_back(centre);
      }
      std::erase_if(missed, [&](Point point) { return length(point - centre) > radius; });
      code[index].transform = matching_moments(frame_, moment_frame(missed, kLeastSpread), random_);
      return code;
    }
    merge_map(code, index, frame_);
    split_map(code, random_.below(code.size()), frame_, random_);
    return code;
  }

  void advance(const Level& level, std::vector<Chain>& chains, double temperature) {
    std::vector<Code> codes(chains.size());
    std::ranges::transform(chains, codes.begin(), &Chain::code);
    std::vector<Dot> probes;
    std::vector<std::int32_t> cells;
    const std::size_t spacing = 1 + level.dots.size() / kAnnealProbes;
    for (std::size_t at = random_.below(spacing); at < level.dots.size(); at += spacing) {
      probes.push_back(level.dots[at]);
      cells.push_back(level.dots[at].cell);
    }
    const auto gaps = context_.missed_cells(level, codes, cells);
    for (std::size_t index = 0; index < codes.size(); ++index) {
      const Code changed = mutated(codes[index], probes, gaps[index]);
      if (is_usable(changed)) codes[index] = changed;
    }
    const std::vector<Chain> trials = settle(level, std::move(codes));
    for (std::size_t index = 0; index < chains.size(); ++index) {
      const double allowance = 1 - temperature * std::log(1 - random_.uniform());
      if (trials[index].error < chains[index].error * allowance) chains[index] = trials[index];
    }
  }

  SearchContext& context_;
  Random& random_;
  Affine frame_;
};

}  // namespace

Code tile_ink(const Target& target, int maps, Random& random) {
  const std::vector<Dot>& dots = target.coarse().dots;
  const Affine ink_frame = area_frame(target);
  std::vector<Point> points;
  for (std::size_t at = 0; at < dots.size(); at += 1 + dots.size() / kCellSamples)
    points.push_back(dots[at].place);
  Code code;
  for (const std::vector<Point>& cell : k_means_cells(points, maps, random)) {
    const Affine frame = moment_frame(cell, kLeastSpread);
    Affine map =
        matching_moments(ink_frame, frame * scaling(kCellInflation, kCellInflation), random);
    // Contractions are bounded in any company, which makes this code safe to fall back on.
    const double scale = std::min(1.0, kLargestStart / singular_values(map).larger);
    map = conjugate(scaling(scale, scale), translation({frame.e, frame.f})) * map;
    code.push_back({map, 0, target.colors.front()});
  }
  weigh_by_area(code);
  return code;
}

// An easy shape ends after the narrow round, and a hard one gets more chains.
Code approximate(SearchContext& context, const Code& seed) {
  Annealer annealer(context);
  const int chains = std::max(kAnnealChains, context.parameters.population / 2);
  const Chain first = annealer.run(seed, chains);
  if (first.error < kGoodLikeness || first.code.size() < kLeastWidenedMaps ||
      !context.target.has_body() || context.log.is_past(kAnnealTimeShare / 2))
    return first.code;
  const Chain wider = annealer.run(first.code, static_cast<std::size_t>(chains) * kAnnealWidening);
  return wider.error < first.error ? wider.code : first.code;
}

}  // namespace ifsfit
