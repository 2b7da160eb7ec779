#include "section/currents/every_model.h"

namespace twinyield {

std::vector<ModelCurrents> by_every_model(const CurrentProblem& problem) {
  std::vector<ModelCurrents> models;
  for (const CurrentModel model : current_models_for(problem.cable))
    models.push_back({model, solve_currents(problem, model)});
  return models;
}

std::vector<PartImpedance> impedances_of(const CurrentProblem& problem,
                                         std::span<const ModelCurrents> models) {
  std::vector<PartImpedance> found;
  const auto add = [&](std::string_view model, const std::string& part, Complex z) {
    found.push_back({model, part, z.real(), z.imag() / (kTwoPi * problem.frequency)});
  };
  for (const auto& [model, conductors] : models) {
    for (const ConductorCurrents& conductor : conductors)
      add(name_of(model), conductor.name, conductor.impedance);
  }
  const ShieldImpedances shield = shield_impedances(problem.cable, problem.frequency);
  add("tube", "shield_inner", shield.inner);
  add("tube", "shield_outer", shield.outer);
  add("tube", "shield_transfer", shield.transfer);
  return found;
}

std::vector<std::vector<PartImpedance>> impedances_over(const CurrentProblem& problem,
                                                        std::span<const double> frequencies,
                                                        const ForEach& for_each) {
  std::vector<std::vector<PartImpedance>> impedances(frequencies.size());
  for_each(frequencies.size(), [&](size_t f) {
    const CurrentProblem here{problem.cable, problem.drive, frequencies[f], false};
    impedances[f] = impedances_of(here, by_every_model(here));
  });
  return impedances;
}

}  // namespace twinyield
