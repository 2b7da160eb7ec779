#include "section/currents/every_model.h"
#include "section/conductor.h"
#include "section/impedance_trend.h"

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
  constexpr double kInterpolationError = 1e-4;
  const ImpedanceTrend trend({frequencies.begin(), frequencies.end()}, kInterpolationError,
                             [&](double f) { return rod_impedance(Rod::of(problem.cable.wires[0]), f); });
  const auto problem_at = [&](double f) { return CurrentProblem{problem.cable, problem.drive, f, false}; };
  std::vector<std::vector<ModelCurrents>> at_nodes(trend.nodes().size());
  for_each(at_nodes.size(), [&](size_t n) { at_nodes[n] = by_every_model(problem_at(trend.nodes()[n])); });

  std::vector<std::vector<ModelCurrents>> everywhere(frequencies.size(), at_nodes.front());
  for (size_t m = 0; m < at_nodes.front().size(); ++m) {
    for (size_t c = 0; c < at_nodes.front()[m].conductors.size(); ++c) {
      std::vector<Complex> values(at_nodes.size());
      for (size_t n = 0; n < at_nodes.size(); ++n) values[n] = at_nodes[n][m].conductors[c].impedance;
      values = trend.restore(trend.relative(values));
      for (size_t f = 0; f < frequencies.size(); ++f) everywhere[f][m].conductors[c].impedance = values[f];
    }
  }
  std::vector<std::vector<PartImpedance>> impedances(frequencies.size());
  for_each(frequencies.size(),
           [&](size_t f) { impedances[f] = impedances_of(problem_at(frequencies[f]), everywhere[f]); });
  return impedances;
}

}  // namespace twinyield
