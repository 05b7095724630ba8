// The variants of a study against each other. A run that failed counts for none.
#pragma once

#include "report/batch_runs.hpp"
#include "report/tables.hpp"

namespace ifsfit {

/// A row for each variant: its rate of success, its medians, and a rank test against the best.
TextTable variant_table(const BatchRuns& batch);

/// What that table's columns mean, in a few sentences.
std::string variant_caption(const BatchRuns& batch);

/// error-time.svg, error-evaluations.svg and solved-time.svg.
FolderFiles variant_plots(const BatchRuns& batch);

}  // namespace ifsfit
