// A batch's pictures with their best runs. Runs and pictures rank by their verdict, and then by F.
#pragma once

#include "report/batch_runs.hpp"
#include "report/tables.hpp"

namespace ifsfit {

/// Each has a row for each picture and variant.
TextTable picture_table(const BatchRuns& batch);
std::string picture_csv(const BatchRuns& batch);
std::string picture_html(const BatchRuns& batch);

}  // namespace ifsfit
