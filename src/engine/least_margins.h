#pragma once

#include "engine/plan/solver_plan.h"
#include "metrics/cable_rows.h"

namespace twinyield {

/// Gives each cable its least margin over `rows.conditions`, whose studies these are. One that is not solved
/// in any of them is not solved at all.
void take_least_margins(const StudyDefinition& study, std::span<const StudyDefinition* const> conditions,
                        CableRows& rows);

/// Returns the largest errors and guard bands of the conditions' audits, or nothing if they had none.
std::optional<Audit> joint_audit(std::span<const SolverPlan> conditions);

}  // namespace twinyield
