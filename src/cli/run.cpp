// The commands run, sweep and sensitivity differ only in their job.
#include "cli/job.h"

namespace twinyield::cli {

ExitStatus run_command(const Arguments& arguments) { return run_as_job(ResultKind::yield, arguments); }
ExitStatus sweep_command(const Arguments& arguments) { return run_as_job(ResultKind::sweep, arguments); }
ExitStatus sensitivity_command(const Arguments& arguments) {
  return run_as_job(ResultKind::sensitivity, arguments);
}

}  // namespace twinyield::cli
