// From the search's last leader to the result: its colours, its closed forms and its measures.
#pragma once

#include "ifsfit/record.hpp"
#include "search/schedule/searcher.hpp"

namespace ifsfit {

/// The record must hold the original, and the winner's model. The winner is judged unless its
/// verdict is `known`.
void conclude(FitRecord& record, const Hypothesis& winner, const std::optional<Verdict>& known,
              const Workshop& workshop);

}  // namespace ifsfit
