#include "section/section_solver.h"

#include "section/closed_forms/closed_forms.h"

namespace twinyield {

SectionSolver::SectionSolver(const Cable& nominal, const SectionOptions& options,
                             std::vector<double> frequencies)
    : options_(options), frequencies_(std::move(frequencies)) {
  if (options.model == SectionModel::field)
    field_ = std::make_shared<FieldSolver>(nominal, options, frequencies_);
}

void SectionSolver::remember_in(SolveCache& cache) {
  if (!field_) return;
  auto remembering = std::make_shared<FieldSolver>(*field_);
  remembering->remember_in(cache);
  field_ = std::move(remembering);
}

std::vector<PerMetre> SectionSolver::solve(const Cable& cable) const {
  return field_ ? field_->solve(cable) : solve_closed_forms(cable, options_, frequencies_);
}

}  // namespace twinyield
