#include "engine/least_margins.h"

#include <cmath>

#include "cable/status.h"
#include "study/conditions.h"

namespace twinyield {
namespace {

void blank_unsolved(CableRows& rows) {
  const size_t count = rows.status.size();
  for (size_t k = 0; k < count; ++k) {
    if (rows.status[k] == 0) continue;
    for (CableRows::Columns* columns :
         {&rows.worst, &rows.scalars, &rows.margins, &rows.margin_positions, &rows.curves}) {
      for (CableRows::Column& column : *columns)
        std::fill_n(&column[k * (column.size() / count)], column.size() / count, NAN);
    }
  }
}

}  // namespace

void take_least_margins(const StudyDefinition& study, std::span<const StudyDefinition* const> conditions,
                        CableRows& rows) {
  const size_t count = rows.status.size();
  rows.margins.assign(study.limits.size(), CableRows::Column(count, HUGE_VAL));
  rows.margin_positions.assign(study.limits.size(), CableRows::Column(count));
  for (size_t c = 0; c < conditions.size(); ++c) {
    const CableRows& own = rows.conditions[c];
    for (size_t k = 0; k < count; ++k) {
      if (own.status[k] != 0 && (rows.status[k] == 0 || is_unsolved(static_cast<Status>(rows.status[k]))))
        rows.status[k] = own.status[k];
    }
    for (size_t l = 0; l < study.limits.size(); ++l) {
      const std::optional<size_t> place = place_of_limit(*conditions[c], study.limits[l].name);
      for (size_t k = 0; place && k < count; ++k) {
        if (!(own.margins[*place][k] < rows.margins[l][k])) continue;
        rows.margins[l][k] = own.margins[*place][k];
        rows.margin_positions[l][k] = own.margin_positions[*place][k];
      }
    }
  }
  blank_unsolved(rows);
}

std::optional<Audit> joint_audit(std::span<const SolverPlan> conditions) {
  std::optional<Audit> joint;
  for (const SolverPlan& plan : conditions) {
    if (!plan.audit) continue;
    const Audit& own = *plan.audit;
    Audit& all = joint ? *joint : joint.emplace();
    all.cables = std::max(all.cables, own.cables);
    for (const auto member : {&Audit::errors, &Audit::guard_bands}) {
      for (const auto& [name, size] : own.*member) (all.*member)[name] = std::max((all.*member)[name], size);
    }
    for (const std::string& name : own.approximations) {
      if (std::ranges::count(all.approximations, name) == 0) all.approximations.push_back(name);
    }
  }
  return joint;
}

}  // namespace twinyield
