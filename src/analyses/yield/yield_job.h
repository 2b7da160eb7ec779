#pragma once

#include "analyses/yield/run_summary.h"
#include "jobs/run_job.h"

namespace twinyield {

/// Runs the study that an analysis has written, with no checkpoints. The run goes into `summary`, and
/// `conclude` may then add to it, or throw, before anything is stored.
Findings run_new_study(const Study& study, JobOptions options, std::shared_ptr<RunSummary> summary,
                       const std::function<void(YieldSummary& run)>& conclude);
/// Gives an engine its plan, in place of the one that a run would choose.
using Preparation = std::function<void(Engine&, JobControl&)>;
Findings run_prepared(const Study& study, Preparation prepare, const JobOptions& options);
/// Runs a study with no result file.
YieldSummary run_in_memory(const Study& study, YieldOptions options);

}  // namespace twinyield
