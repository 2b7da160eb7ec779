#include "analysis/acceleration.h"

#include "analysis/population.h"
#include "section/conformal_table.h"

namespace twinyield {

Acceleration accelerate(LinkModel& model, const ForEach& for_each) {
  const StudyDefinition& study = model.study;
  if (!study.section.surrogate) return {};
  model.expansion = tabulate_closed_forms(study.nominal, input_ranges(study), study.section,
                                          model.section.frequencies(), for_each);
  if (model.expansion) return {};
  return {{"the conductors vary too widely to tabulate their impedance, so every cable was solved directly"}};
}

}  // namespace twinyield
