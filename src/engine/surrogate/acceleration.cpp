#include "engine/surrogate/acceleration.h"

#include <algorithm>

#include "engine/population.h"
#include "engine/surrogate/verified_surrogate.h"
#include "section/closed_forms/conformal_table.h"

namespace twinyield {

Acceleration accelerate(const LinkModel& model, SolveCache& solves, const ForEach& for_each,
                        Accuracy accuracy) {
  const StudyDefinition& study = model.study;
  if (!study.section.surrogate) return {};
  if (study.section.model == SectionModel::field) {
    // Beyond half as many solves as cables, it is no longer worth the wait.
    const size_t max_solves = std::clamp<uint64_t>(study.sampling.samples / 2, 1500, 20000);
    return build_verified_surrogate(std::span(&model, 1), input_ranges(study), {max_solves, accuracy}, solves,
                                    for_each);
  }
  Acceleration outcome;
  outcome.expansion = tabulate_closed_forms(study.nominal, input_ranges(study), study.section,
                                            model.section.frequencies(), for_each);
  if (!outcome.expansion)
    outcome.warning =
        "the conductors vary too widely to tabulate, so the run falls back to direct solves of every cable";
  return outcome;
}

}  // namespace twinyield
