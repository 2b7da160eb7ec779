#include "section/closed_forms/closed_forms.h"

#include <algorithm>
#include <cmath>

#include "cable/temperature.h"
#include "section/conductor.h"

namespace twinyield {
namespace {

constexpr double kMu0Over2Pi = kMu0 / kTwoPi;

/// A Moebius map of the shield's disc onto itself brings one wire to the centre, where it is a plain coax.
/// The equations are those of Gassab et al. 2022, DOI 10.1109/ACCESS.2022.3207746.
struct MappedWire {
  Complex image;  ///< The equivalent line current's position, inside the wire, in shield radii.
  double inductance;
  /// The proximity-effect factor by which the wire's loss rises as it nears the shield: 1 at the centre.
  /// Eq. 30, rearranged so that a centred wire is not 0/0. The other wire's proximity is left out.
  double crowding;
};

MappedWire map_wire(const Circle& wire, double shield_radius) {
  const Complex c = wire.centre / shield_radius;
  const double r = wire.radius / shield_radius;
  const double off_centre = std::sqrt(std::norm(c));
  // With b = 1 + |c|^2 - r^2, rho^2 = b^2 - 4|c|^2. It is formed as a product, which keeps its digits when
  // the wire almost touches. The logarithm below is arcosh((1 + r^2 - |c|^2) / 2r).
  const double rho =
      std::sqrt((1 - off_centre - r) * (1 - off_centre + r) * (square(1 + off_centre) - r * r));
  const double b = 1 + std::norm(c) - r * r;
  return {2.0 * c / (b + rho), kMu0Over2Pi * std::log((1 + r * r - std::norm(c) + rho) / (2 * r)),
          (1 - r * r - std::norm(c)) / rho};
}

/// `inductance` is that of a closed shield. The slot adds u u^T to it, where u is `slot_coupling`.
struct MappedCable {
  std::array<MappedWire, 2> wires;
  Modal<double> inductance;
  std::array<double, 2> slot_coupling{};
};

MappedCable map_cable(const Cable& cable) {
  const Layout layout = lay_out(cable);
  const double radius = layout.round_shield.radius;
  MappedCable mapped;
  const Complex towards_slot = std::polar(1.0, cable.shield.slot_angle);
  for (size_t i = 0; i < 2; ++i) {
    mapped.wires[i] = map_wire(layout.conductors[i % layout.wire_count], radius);
    const Complex a = mapped.wires[i].image;
    // The return current around the shield is the Poisson kernel. A narrow slot of width w in a thin wall has
    // a magnetic polarizability of pi w^2 / 16 per metre, which gives the factor below (eq. 64).
    const double current_at_slot = (1 - std::norm(a)) / std::norm(towards_slot - a);
    mapped.slot_coupling[i] =
        std::sqrt(kMu0 / kPi) * cable.shield.slot_width / (8 * radius) * current_at_slot;
  }
  const Complex a1 = mapped.wires[0].image;
  const Complex a2 = mapped.wires[1].image;
  const double mutual =
      cable.type == CableType::coax
          ? 0
          : kMu0Over2Pi / 2 * std::log(std::norm(1.0 - a1 * std::conj(a2)) / std::norm(a1 - a2));
  mapped.inductance =
      Modal<double>::from_wires(mapped.wires[0].inductance, mapped.wires[1].inductance, mutual);
  return mapped;
}

Modal<double> outer_product(const std::array<double, 2>& u, CableType type) {
  return Modal<double>::from_wires(u[0] * u[0], u[1] * u[1], type == CableType::coax ? 0 : u[0] * u[1]);
}

std::array<double, 2> times(const Modal<double>& m, const std::array<double, 2>& u) {
  return {m.x11() * u[0] + m.x12() * u[1], m.x12() * u[0] + m.x22() * u[1]};
}

/// Returns the overlap of two wires' return currents on the shield, Re (1 + a conj b)/(1 - a conj b).
double current_overlap(Complex a, Complex b) {
  const Complex product = a * std::conj(b);
  return (1 - std::norm(product)) / std::norm(1.0 - product);
}

/// The slot has the fill on one side and air on the other.
double slot_permittivity(const Cable& cable) { return (cable.fill_permittivity + 1) / 2; }

}  // namespace

ClosedForms closed_forms(const Cable& cable) {
  if (cable.temperature != kRoomTemperature) return closed_forms(with_materials_at_temperature(cable));
  const MappedCable mapped = map_cable(cable);
  const Modal<double> capacitance = kMu0 * kEpsilon0 * cable.fill_permittivity * inverse(mapped.inductance);
  // To first order the slot lowers C by C u u^T C / (mu0 eps), its electric polarizability being the magnetic
  // one. The change is so small that it is given the fill's loss tangent too.
  const Modal<double> through_slot = outer_product(times(capacitance, mapped.slot_coupling), cable.type);
  const Modal<double> undispersed =
      capacitance + -1 / (kMu0 * kEpsilon0 * slot_permittivity(cable)) * through_slot;
  const Complex a1 = mapped.wires[0].image;
  const Complex a2 = mapped.wires[1].image;
  return {mapped.inductance + outer_product(mapped.slot_coupling, cable.type),
          {undispersed, cable.fill_loss_tangent * undispersed},
          Modal<double>::from_wires(current_overlap(a1, a1), current_overlap(a2, a2),
                                    cable.type == CableType::coax ? 0 : current_overlap(a1, a2)),
          {mapped.wires[0].crowding, mapped.wires[1].crowding}};
}

Complex conformal_image(const Circle& wire, double shield_radius) {
  return map_wire(wire, shield_radius).image;
}

bool slot_is_first_order(const Cable& cable) {
  // A slot under a quarter of the nearest wire's gap is always weak, which spares most cables the map.
  const Layout layout = lay_out(cable);
  const auto gap = [&](size_t wire) { return gap_within(layout.conductors[wire], layout.round_shield); };
  if (4 * cable.shield.slot_width <= std::min(gap(0), gap(layout.wire_count - 1))) return true;
  const MappedCable mapped = map_cable(cable);
  const std::array<double, 2>& u = mapped.slot_coupling;
  const std::array<double, 2> v = times(inverse(mapped.inductance), u);
  // A coax is held as two equal wires, and so counts half. C turns negative when the product below reaches 1.
  const double share_of_inductance = (u[0] * v[0] + u[1] * v[1]) * cable.wire_count() / 2;
  return share_of_inductance * cable.fill_permittivity / slot_permittivity(cable) < 0.5;
}

std::vector<PerMetre> solve_closed_forms(const Cable& stated, const SectionOptions& options,
                                         std::span<const double> frequencies) {
  const Cable cable = with_materials_at_temperature(stated);
  const ClosedForms forms = closed_forms(cable);
  const Shield& shield = cable.shield;
  std::vector<PerMetre> line;
  line.reserve(frequencies.size());
  for (const double f : frequencies) {
    const auto wire = [&](int i) {
      return rod_impedance(Rod::of(cable.wires[i % cable.wire_count()]), f) * forms.wire_crowding[i];
    };
    const Complex tube = tube_impedance(shield.diameter / 2, shield, f);
    line.push_back({kJ * (kTwoPi * f) * forms.inductance + tube * forms.shield_crowding +
                        Modal<Complex>::from_wires(wire(0), wire(1), 0),
                    forms.capacitances.admittance(f, dispersion(options, f))});
  }
  return line;
}

}  // namespace twinyield
