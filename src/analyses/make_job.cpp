#include "analyses/make_job.h"

#include "analyses/sensitivity/sensitivity_job.h"
#include "analyses/sweep/sweep_job.h"
#include "analyses/yield/yield_job.h"

namespace twinyield {

std::unique_ptr<Job> make_job(ResultKind kind, const Study& study) {
  if (kind == ResultKind::sweep) return make_sweep_job(study);
  return kind == ResultKind::sensitivity ? make_sensitivity_job(study) : make_yield_job(study);
}

}  // namespace twinyield
