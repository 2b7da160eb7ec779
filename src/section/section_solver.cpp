#include "section/section_solver.h"

#include "section/closed_forms/closed_forms.h"
#include "section/field/modal_dispersion.h"

namespace twinyield {
namespace {

/// The points of a sweep and the steps of a search mostly have the cross-section of the one before.
const ModalDispersion& remembered_dispersion(const Cable& cable) {
  thread_local std::pair<std::string, ModalDispersion> last;
  if (std::string key = section_key(cable); key != last.first)
    last = {std::move(key), modal_dispersion_of(cable)};
  return last.second;
}

}  // namespace

SectionSolver::SectionSolver(const Cable& nominal, const SectionOptions& options,
                             std::vector<double> frequencies)
    : options_(options), frequencies_(std::move(frequencies)) {
  // The closed forms have one dielectric, and so no dispersion.
  if (options.model != SectionModel::field) return;
  field_ = std::make_shared<FieldSolver>(nominal, options, frequencies_);
  if (!options.full_wave) return;
  const ModalDispersion& modes = remembered_dispersion(nominal);
  for (size_t f = 0; f < frequencies_.size() && !modes.is_none(); ++f)
    dispersion_.push_back(modes.at(frequencies_[f]));
}

PerMetre SectionSolver::quasi_static(PerMetre line, size_t frequency) const {
  return dispersion_.empty() ? line : line + -1.0 * dispersion_[frequency];
}

void SectionSolver::remember_in(SolveCache& cache) {
  if (!field_) return;
  auto remembering = std::make_shared<FieldSolver>(*field_);
  remembering->remember_in(cache);
  field_ = std::move(remembering);
}

std::vector<PerMetre> SectionSolver::solve(const Cable& cable) const {
  std::vector<PerMetre> line =
      field_ ? field_->solve(cable) : solve_closed_forms(cable, options_, frequencies_);
  for (size_t f = 0; f < dispersion_.size(); ++f) line[f] = line[f] + dispersion_[f];
  return line;
}

}  // namespace twinyield
