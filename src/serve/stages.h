#pragma once

#include "jobs/run_job.h"

namespace twinyield::serve {

/// Answers a study from more and more of its cables. The last answer is the run of `twinyield run`.
class Stages {
 public:
  /// The first answer may have its summary alone. The others have a result in memory too.
  using Deliver = std::function<void(const Findings&)>;

  /// The progress of `options` counts the last stage's cables, and stops the work by throwing.
  void answer(const Study& study, const YieldOptions& options, const Deliver& deliver);

 private:
  /// Returns the number of cables that it has answered from, which may be 0.
  uint64_t answer_at_once(const Study& study, const YieldOptions& options, const Deliver& deliver) const;

  /// The last study whose plan has a surrogate, which may serve the next for a first answer.
  std::optional<Study> planned_;
  SolverPlan plan_;
};

}  // namespace twinyield::serve
