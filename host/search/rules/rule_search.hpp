// Finds the rule under which maps that are nearly right draw the ink, by switching words on and
// off.
#pragma once

#include "search/core/context.hpp"
#include "search/rules/grammar.hpp"

namespace ifsfit {

struct RuleFit {
  Code code;
  Grammar grammar;
  double cost = 0;   ///< On the last level that it was tried on.
  double error = 0;  ///< Cells there that lie over a cell from their counterpart, per edge cell.
  Code first_code;   ///< Before any alignment.
};

/// The maps and a rule on the last of them, both fitted on the coarse level; nothing if no rule
/// could make these maps draw the ink.
std::optional<RuleFit> find_rule(SearchContext& context, Code code);

/// With fewer maps, if some were doubles, patches or composites.
RuleFit simplify_rule(SearchContext& context, RuleFit fit);

/// Goes on to the finest level, with a rule on the last two maps if that is what it takes.
RuleFit refine_rule(SearchContext& context, RuleFit fit);

}  // namespace ifsfit
