#include "search/core/encoding.hpp"

#include "search/core/settings.hpp"

namespace ifsfit {

Vector flatten(const Code& code) {
  Vector position;
  position.reserve(kCoefficients * code.size());
  for (const Map& map : code)
    std::ranges::copy(coefficients(map.transform), std::back_inserter(position));
  return position;
}

void unflatten(const Vector& position, Code& code) {
  code.resize(position.size() / kCoefficients);
  for (std::size_t map = 0; map < code.size(); ++map)
    code[map] = {affine_from(std::span(position).subspan(map * kCoefficients))};
  weigh_by_area(code);
}

Code unflatten(const Vector& position) {
  Code code;
  unflatten(position, code);
  return code;
}

Scoring scoring_against_ink(const Level& level, const Walk& walk, Fitness fitness) {
  return {level, walk, [&level, fitness](const Counts& counts) {
            const Overlap overlap = overlap_of(counts, level);
            if (fitness == Fitness::kIou) return 1 - overlap.iou();
            return static_cast<double>(overlap.mismatches()) / level.canvas->ink_cells;
          }};
}

Vector shape_errors(SearchContext& context, const Scoring& scoring, const std::vector<Code>& codes,
                    const std::function<bool(const Code&)>& is_allowed) {
  std::vector<Code> allowed;
  std::vector<std::size_t> owners;
  for (std::size_t index = 0; index < codes.size(); ++index) {
    if (!is_allowed(codes[index])) continue;
    allowed.push_back(codes[index]);
    owners.push_back(index);
  }
  const Scores scores = context.score(scoring.level, allowed, scoring.walk);
  Vector errors(codes.size(), kInfeasible);
  for (std::size_t slot = 0; slot < owners.size(); ++slot)
    errors[owners[slot]] = scoring.error(scores.counts[slot]);
  return errors;
}

}  // namespace ifsfit
