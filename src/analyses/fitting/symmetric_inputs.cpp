#include "analyses/fitting/symmetric_inputs.h"

#include <Eigen/Core>
#include <cmath>
#include <optional>

#include "engine/linearised_link.h"
#include "engine/population.h"

namespace twinyield {

std::vector<bool> find_symmetric_inputs(const StudyDefinition& study, const Cable& cable,
                                        std::span<const VariedInput* const> inputs) {
  // The frequencies are spread unevenly, so that a change of phase cannot be whole turns at all of them.
  std::vector<double> frequencies;
  for (const double share : {0.0, 0.13, 0.37, 0.71, 1.0}) {
    const double frequency = std::lerp(study.frequencies.front(), study.frequencies.back(), share);
    if (frequencies.empty() || frequency > frequencies.back()) frequencies.push_back(frequency);
  }
  LinearisedLink link(study, frequencies);
  const auto scattering_at = [&](const VariedInput& varied, double score) -> std::optional<Eigen::VectorXcd> {
    Cable moved = cable;
    varied.input->set(moved, varied.input->get(cable) + score * varied.distribution.standard_deviation());
    if (status_without_variations(study, moved) != Status::ok) return std::nullopt;
    try {
      link.linearise_at(moved, {});
    } catch (const UnsolvedSection&) {
      return std::nullopt;
    }
    const std::vector<Complex>& values = link.scattering_near(moved).values;
    return Eigen::VectorXcd::Map(values.data(), std::ssize(values));
  };

  const auto middle = scattering_at(*inputs.front(), 0);
  std::vector<bool> symmetric;
  for (const VariedInput* varied : inputs) {
    const auto above = scattering_at(*varied, 1);
    const auto below = scattering_at(*varied, -1);
    // The central first difference must vanish beside the second. The 1 % allows for the field solver's
    // error, and a seam that breaks the symmetry exceeds it even from afar.
    symmetric.push_back(middle && above && below &&
                        (*above - *below).norm() < 0.01 * (*above + *below - 2 * *middle).norm());
  }
  return symmetric;
}

}  // namespace twinyield
