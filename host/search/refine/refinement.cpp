#include "search/refine/refinement.hpp"

#include "search/core/alignment.hpp"
#include "search/core/encoding.hpp"
#include "search/refine/local_search.hpp"
#include "search/refine/settings.hpp"

namespace ifsfit {

Code refine(SearchContext& context, const Code& code, std::int64_t points, Polls polls) {
  const Target& target = context.target;
  // Two sets of sparse dots share few cells however well they match, so those are refined coarser.
  const Scoring scoring = scoring_against_ink(target.has_sparse_dots ? target.fine() : target.sharp,
                                              context.walk_of(points), context.parameters.fitness);
  LocalSearch search{.frame = target.frame,
                     .cells_per_unit = scoring.level.cells_per_unit,
                     .iterations = context.parameters.local_iterations,
                     .first_step = settings::kFirstRefineStep,
                     .last_step = settings::kLastRefineStep,
                     .errors = [&](const std::vector<Code>& codes) {
                       return shape_errors(context, scoring, codes,
                                           [](const Code& one) { return is_usable(one); });
                     }};
  if (context.parameters.use_alignment) {
    search.only_follows_suggestions = polls == Polls::kNone;
    search.suggest = [&](const Code& here) {
      return alignment_step(context, scoring.level, here, scoring.walk,
                            settings::kRefineAlignCells);
    };
  }
  return search_locally(context, code, search);
}

}  // namespace ifsfit
