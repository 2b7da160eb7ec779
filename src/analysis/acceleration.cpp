#include "analysis/acceleration.h"

#include "analysis/population.h"
#include "analysis/verified_surrogate.h"
#include "section/conformal_table.h"

namespace twinyield {

Acceleration accelerate(LinkModel& model, const ForEach& for_each) {
  const StudyDefinition& study = model.study;
  Acceleration outcome;
  if (!study.section.surrogate) return outcome;
  if (study.section.model == SectionModel::field) {
    outcome.surrogate = install_verified_surrogate(model, for_each);
    if (!model.expansion)
      outcome.warning =
          "no surrogate of the cross-section came within 0.1 dB, so the run falls back to direct solves of "
          "every cable";
    return outcome;
  }
  model.expansion = tabulate_closed_forms(study.nominal, input_ranges(study), study.section,
                                          model.section.frequencies(), for_each);
  if (!model.expansion)
    outcome.warning =
        "the conductors vary too widely to tabulate, so the run falls back to direct solves of every cable";
  return outcome;
}

}  // namespace twinyield
