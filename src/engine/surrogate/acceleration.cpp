#include "engine/surrogate/acceleration.h"

#include <algorithm>

#include "engine/along/ranges.h"
#include "engine/population.h"
#include "engine/surrogate/verified_surrogate.h"
#include "section/closed_forms/conformal_table.h"

namespace twinyield {

bool Acceleration::serves(const StudyDefinition& study) const {
  return guard_bands.empty() || std::ranges::all_of(study.limits, [&](const Limit& limit) {
           return guard_bands.contains(limit.name);
         });
}

size_t affordable_solves(const StudyDefinition& study, const Workload& workload) {
  // A surrogate that has not converged after so many never will.
  constexpr uint64_t kMaxSolves = 20'000;
  // Half of what the cables would cost is at stake, so a surrogate that fails costs little.
  return std::min(workload.cables * sections_per_cable(study) / 2, kMaxSolves);
}

Acceleration acceleration_for(const LinkModel& model, const Workload& workload, SolveCache& solves,
                              const ForEach& for_each) {
  const StudyDefinition& study = model.study;
  if (!study.section.surrogate) return {};
  if (study.section.model == SectionModel::field)
    return build_verified_surrogate(std::span(&model, 1), input_ranges(study), workload, solves, for_each);
  Acceleration outcome;
  outcome.expansion = tabulate_closed_forms(study.nominal, input_ranges(study), study.section,
                                            model.section.frequencies(), for_each);
  if (!outcome.expansion)
    outcome.warning =
        "the conductors vary too widely to tabulate, so the run falls back to direct solves of every cable";
  return outcome;
}

Acceleration shared_acceleration(std::span<const Study> studies, std::span<const InputRange> ranges,
                                 const Workload& workload, SolveCache& solves, const ForEach& for_each) {
  std::vector<LinkModel> models;
  models.reserve(studies.size());
  for (const Study& study : studies) models.emplace_back(study.definition());
  return build_verified_surrogate(models, ranges, workload, solves, for_each);
}

}  // namespace twinyield
