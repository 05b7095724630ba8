#include "search/hypotheses/simpler.hpp"

#include "search/core/alignment.hpp"
#include "search/core/factors.hpp"
#include "search/hypotheses/settings.hpp"
#include "search/outline/ranking.hpp"

namespace ifsfit {
namespace {

using namespace settings;

Hypothesis with_maps(Hypothesis hypothesis, Code code) {
  hypothesis.maps = std::move(code);
  hypothesis.rule.clear();
  return hypothesis;
}

bool is_allowed(const SearchContext& context, const Code& code) {
  return std::ssize(code) >= std::max(2, context.parameters.maps.least) && is_usable(code);
}

Code aligned(SearchContext& context, Code code) {
  for (const Level& level : context.target.levels) align(context, level, {&code, 1}, kAlignSteps);
  return code;
}

std::vector<Rival> shorter_attractors(SearchContext& context, const Hypothesis& hypothesis) {
  const Affine& frame = context.target.frame;
  std::vector<Rival> rivals;
  for (const Code& code : factorings(hypothesis.maps, frame, kFactorDistance)) {
    // A root enlarges the errors of its square, but a cut picture may lead an alignment astray.
    if (rivals.empty() && is_allowed(context, code))
      rivals = {{with_maps(hypothesis, code)}, {with_maps(hypothesis, aligned(context, code))}};
  }
  Code fewer = without_twins(hypothesis.maps, frame);
  const bool has_twins = fewer.size() < hypothesis.maps.size();
  if (!has_twins) {
    fewer.erase(std::ranges::min_element(fewer, {}, &Map::probability));
    normalise_probabilities(fewer);
  }
  if (is_allowed(context, fewer))
    rivals.push_back(
        {with_maps(hypothesis, has_twins ? aligned(context, fewer) : fewer), has_twins});
  return rivals;
}

/// A rule may only keep a needless map from doing harm, so each is left out in turn as well.
std::vector<Rival> without_rule(SearchContext& context, const Hypothesis& hypothesis) {
  std::vector<Code> codes(hypothesis.maps.size() + 1, hypothesis.maps);
  for (std::ptrdiff_t map = 0; map < std::ssize(hypothesis.maps); ++map)
    codes[map].erase(codes[map].begin() + map);
  std::erase_if(codes, [&](const Code& code) { return !is_allowed(context, code); });
  if (codes.empty()) return {};
  const Evaluation best = std::ranges::min(evaluate_codes(context, context.target.coarse(), codes),
                                           {}, &Evaluation::cost);
  if (best.error > kPromising) return {};
  return {{with_maps(hypothesis, aligned(context, best.code))}};
}

}  // namespace

std::vector<Rival> simpler_codes(SearchContext& context, const Hypothesis& hypothesis) {
  if (hypothesis.blend) return {};
  if (hypothesis.is_plain()) return shorter_attractors(context, hypothesis);
  if (hypothesis.kind() == Kind::kRule) return without_rule(context, hypothesis);
  Hypothesis simpler = hypothesis;
  if (!simpler.trunk || simpler.trunk->joining) return {};
  if (simpler.is_tree() && simpler.trunk->depth > 1)
    --simpler.trunk->depth;
  else
    simpler.trunk.reset();
  return is_usable(simpler.maps) ? std::vector<Rival>{{simpler}} : std::vector<Rival>();
}

}  // namespace ifsfit
