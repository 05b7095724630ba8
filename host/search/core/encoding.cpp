#include "search/core/encoding.hpp"

#include "search/core/settings.hpp"

namespace ifsfit {

Vector flatten(const Code& code) {
  Vector position;
  for (const Map& map : code)
    std::ranges::copy(coefficients(map.transform), std::back_inserter(position));
  return position;
}

Code unflatten(const Vector& position) {
  Code code;
  for (std::size_t at = 0; at < position.size(); at += kCoefficients)
    code.push_back({affine_from(std::span(position).subspan(at))});
  weigh_by_area(code);
  return code;
}

Scoring scoring_against_ink(const Level& level, const Walk& walk, Fitness fitness) {
  return {level, walk, [&level, fitness](const Counts& counts) {
            const Overlap overlap = overlap_of(counts, level);
            if (fitness == Fitness::kIou) return 1 - overlap.iou();
            return static_cast<double>(overlap.mismatches()) / level.canvas->ink_cells;
          }};
}

Objective shape_objective(SearchContext& context, const Scoring& scoring, const Decoder& decode) {
  return [&context, scoring, decode](const std::vector<Vector>& positions) {
    std::vector<Code> codes;
    std::vector<std::size_t> owners;
    for (std::size_t index = 0; index < positions.size(); ++index) {
      if (auto code = decode(positions[index])) {
        codes.push_back(std::move(*code));
        owners.push_back(index);
      }
    }
    const Scores scores = context.score(scoring.level, codes, scoring.walk);
    Vector values(positions.size(), kInfeasible);
    for (std::size_t slot = 0; slot < owners.size(); ++slot)
      values[owners[slot]] = scoring.error(scores.counts[slot]);
    return values;
  };
}

Monitor publishing_monitor(SearchContext& context, const Scoring& scoring, const Decoder& decode) {
  return [&context, scoring, decode, published = kInfeasible](const Trial& best) mutable {
    context.log.count_iteration();
    const std::optional<Code> code = best.value < published ? decode(best.position) : std::nullopt;
    if (code) {
      published = best.value;
      context.publish(*code, context.score(scoring.level, {&*code, 1}, scoring.walk).counts.front(),
                      scoring.level);
    }
    return true;
  };
}

}  // namespace ifsfit
