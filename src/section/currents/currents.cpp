#include "section/currents/currents.h"

#include <algorithm>
#include <cmath>

#include "cable/foil.h"
#include "section/closed_forms/closed_forms.h"
#include "section/currents/models.h"
#include "section/currents/round_metal.h"

namespace twinyield {
namespace {

/// Adds the current that a line current at `image`, in radii from a circle's centre, draws on that circle.
void add_poisson_kernel(Complex image, Complex uniform_part, SurfaceField& field) {
  field.at(0) += uniform_part;
  for (int n = 1; n <= field.highest; ++n) {
    field.at(n) += uniform_part * std::pow(std::conj(image), n);
    field.at(-n) += uniform_part * std::pow(image, n);
  }
}

SurfaceField separable_field(double image_radius) {
  SurfaceField field(static_cast<int>(std::min(-20 / std::log(std::clamp(image_radius, 0.01, 0.99)), 500.0)));
  field.separable = true;
  return field;
}

}  // namespace

std::string_view name_of(CurrentModel model) {
  constexpr std::array<std::string_view, 3> kNames{"conformal", "series", "field"};
  return kNames[static_cast<size_t>(model)];
}

std::vector<CurrentModel> current_models_for(const Cable& cable) {
  if (cable.shield.shape == ShieldShape::round && cable.drain.position == DrainPosition::none &&
      cable.shield.overlap_step == 0 && !cable.has_roughness()) {
    return {CurrentModel::conformal, CurrentModel::series};
  }
  return {CurrentModel::field};
}

std::vector<ConductorCurrents> currents_by_closed_forms(const CurrentProblem& problem) {
  const Layout layout = lay_out(problem.cable);
  const Circle& shield = layout.round_shield;
  std::vector<ConductorCurrents> conductors;
  std::vector<Complex> images;
  for (size_t i = 0; i < layout.wire_count; ++i) {
    const Circle& wire = layout.conductors[i];
    images.push_back(conformal_image({wire.centre - shield.centre, wire.radius}, shield.radius));
    const Complex within_wire = (shield.centre + images[i] * shield.radius - wire.centre) / wire.radius;
    const Rod rod = Rod::of(problem.cable.wires[i]);
    SurfaceField field = separable_field(std::abs(within_wire));
    add_poisson_kernel(within_wire, problem.drive[i] * rod_impedance(rod, problem.frequency), field);
    conductors.push_back(rod_currents(wire_name(i), rod, wire.centre, field, problem));
  }
  SurfaceField field = separable_field(std::max(std::abs(images.front()), std::abs(images.back())));
  const Complex uniform = shield_impedances(problem.cable, problem.frequency).inner;
  for (size_t i = 0; i < images.size(); ++i)
    add_poisson_kernel(images[i], -problem.drive[i] * uniform, field);
  conductors.push_back(tube_currents(shield, field, problem));
  return conductors;
}

std::vector<ConductorCurrents> solve_currents(const CurrentProblem& problem, CurrentModel model) {
  if (model == CurrentModel::field) return currents_by_field_solver(problem);
  return model == CurrentModel::series ? currents_by_series(problem) : currents_by_closed_forms(problem);
}

ShieldImpedances shield_impedances(const Cable& cable, double frequency) {
  const Shield& shield = cable.shield;
  const double radius = foil_of(cable, lay_out(cable)).circumference() / kTwoPi;
  const Complex inner = tube_impedance(radius, shield, frequency);
  const Crossing outwards = cross_layer(diffusion_wavenumber(shield.conductivity, frequency), radius,
                                        radius + shield.thickness, {0});
  return {inner,
          kJ * frequency * kMu0 / outwards.excess_log_derivatives[0] *
              roughness_factor(shield.roughness, shield.conductivity, frequency),
          inner * tube_from_outside(shield, radius, radius, frequency, 0).decay[0]};
}

}  // namespace twinyield
