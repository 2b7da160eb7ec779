#pragma once

#include "jobs/run_job.h"

namespace twinyield {

/// Turns the summary of a run into the findings of a larger analysis that ends in that run.
using Conclusion = std::function<void(Findings& findings)>;

/// The job's records are the rows of a block, and its sums the statistics over frequency. With
/// `output.per_cable = false`, a shard has one record instead, which counts all its rows.
std::unique_ptr<Job> make_yield_job(const Study& study, Conclusion conclude = {});

/// Runs the study that an analysis has written, with no checkpoints, into a result of that analysis's kind.
FindingsWithStudy run_new_study(const Study& study, ResultKind kind, JobOptions options,
                                const Conclusion& conclude);
/// Runs a study with no result file.
YieldSummary run_in_memory(const Study& study, YieldOptions options);

}  // namespace twinyield
