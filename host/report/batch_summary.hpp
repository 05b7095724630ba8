// The files that sum up a batch; docs/studies.md specifies them.
#pragma once

#include "report/batch_runs.hpp"

namespace ifsfit {

/// Those of summary_files.
std::vector<std::string> summary_names(bool is_study);

FolderFiles summary_files(const BatchRuns& batch);

}  // namespace ifsfit
