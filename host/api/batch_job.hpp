// One run of a batch: made, or taken over from an earlier one, and scored against any true model.
#pragma once

#include "api/batch_plan.hpp"
#include "report/batch_runs.hpp"
#include "report/records.hpp"

namespace ifsfit {

/// What the summary needs to know of the run, as JSON so that ranks can exchange it. It has an
/// `error` or says whether it was `skipped`, and is null if the batch was stopped first. Throws
/// only a DeviceError.
Record run_job(const BatchOptions& batch, const BatchPlan& plan, const BatchJob& job,
               const Engine& engine);

RunOutcome outcome_of(const BatchJob& job, const Record& run);

}  // namespace ifsfit
