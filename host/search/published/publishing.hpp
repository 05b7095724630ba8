// The published methods have no leaderboard: the last code that one publishes is its result.
#pragma once

#include "search/core/encoding.hpp"

namespace ifsfit {

inline void publish(SearchContext& context, const Code& code, const Counts& counts,
                    const Level& level) {
  context.log.record(milestone_of(context.target.to_model(code), counts, level));
}

inline void publish(SearchContext& context, const Code& code, const Scoring& scoring) {
  publish(context, code, context.score(scoring.level, {&code, 1}, scoring.walk).counts.front(),
          scoring.level);
}

}  // namespace ifsfit
