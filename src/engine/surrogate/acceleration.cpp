#include "engine/surrogate/acceleration.h"

#include <algorithm>

#include "engine/population.h"
#include "engine/surrogate/verified_surrogate.h"
#include "section/closed_forms/conformal_table.h"

namespace twinyield {

Acceleration acceleration_for(const LinkModel& model, SolveCache& solves, const ForEach& for_each,
                              Accuracy accuracy) {
  const StudyDefinition& study = model.study;
  if (!study.section.surrogate) return {};
  if (study.section.model == SectionModel::field) {
    // A surrogate that needs over half as many solves as there are cables saves too little to be worth
    // fitting.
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

Acceleration shared_acceleration(std::span<const Study> studies, std::span<const InputRange> ranges,
                                 SolveCache& solves, const ForEach& for_each) {
  std::vector<LinkModel> models;
  models.reserve(studies.size());
  for (const Study& study : studies) models.emplace_back(study.definition());
  // The studies would take about this many solves with a surrogate each, as they do if this one fails.
  const size_t max_solves = 1000 + 500 * models.size();
  return build_verified_surrogate(models, ranges, {max_solves, Accuracy::for_results}, solves, for_each);
}

}  // namespace twinyield
