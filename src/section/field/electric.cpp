#include "section/field/electric.h"

#include <algorithm>

#include "section/field/eigen_view.h"
#include "section/field/panel_integrals.h"

namespace twinyield {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

/// Returns all that carries charge, with the conductors first. A closed foil has none on its outer face.
std::vector<Boundary> charged_surfaces(const Mesh& mesh) {
  std::vector<Boundary> surfaces;
  for (const Boundary& panel : mesh.interior) {
    if (panel.conductor != kNoConductor || panel.inside != panel.outside) surfaces.push_back(panel);
  }
  for (const auto& [inner, outer] : mesh.foil) {
    surfaces.push_back({inner, kShield});
    if (mesh.is_open) surfaces.push_back({outer, kShield});
  }
  for (const Arc& arc : mesh.walls) surfaces.push_back({arc, kShield});
  std::ranges::stable_partition(surfaces,
                                [](const Boundary& surface) { return surface.conductor != kNoConductor; });
  return surfaces;
}

/// The collocation equations, for charges in units of 2 pi eps0.
struct ChargeEquations {
  /// A conductor's node has a given potential, and an interface's holds pi q = contrast * flux. The last row
  /// and column make the total charge zero.
  PaddedMatrix system;
  /// A row for each node of an interface: the mean of the flux on its two sides.
  PaddedMatrix flux;
};

ChargeEquations equations_for(const std::vector<Boundary>& surfaces) {
  std::vector<Panel> panels;
  Targets on_metal;
  Targets on_interfaces;
  std::vector<double> lengths;
  std::vector<double> contrasts;
  for (const auto& [arc, conductor, inside, outside] : surfaces) {
    const Panel& panel = panels.emplace_back(arc);
    for (size_t node = 0; node < kNodes; ++node) {
      (conductor == kNoConductor ? on_interfaces : on_metal).add(panel.node(node), panel.outward(node));
      if (conductor != kNoConductor) continue;
      lengths.push_back(panel.length_at(node));
      contrasts.push_back((outside.permittivity - inside.permittivity) /
                          (inside.permittivity + outside.permittivity));
    }
  }
  const size_t metal = on_metal.size();
  const size_t last = metal + on_interfaces.size();
  ChargeEquations equations{{last + 1, last + 1}, {on_interfaces.size(), last + 1}};
  auto& [system, flux] = equations;
  PaddedMatrix found(std::max(metal, on_interfaces.size()), kNodes);
  const PerTarget values{found.column(0), found.column(1), found.column(2), found.column(3)};
  for (size_t first = 0; first < last; first += kNodes) {
    const Panel& source = panels[first / kNodes];
    find_logarithms(source, on_metal, values);
    for (size_t node = 0; node < kNodes; ++node)
      std::transform(values[node], values[node] + metal, system.column(first + node), std::negate());
    find_slopes(source, on_interfaces, values);
    for (size_t node = 0; node < kNodes; ++node) {
      const size_t j = first + node;
      if (first >= metal) std::fill_n(values[node] + (first - metal), kNodes, source.curvature() / 2);
      std::transform(lengths.begin(), lengths.end(), values[node], flux.column(j), std::multiplies());
      std::transform(contrasts.begin(), contrasts.end(), flux.column(j), system.column(j) + metal,
                     std::multiplies());
      if (first >= metal) system(j, j) += kPi;
      system(last, j) = 1;
    }
  }
  std::fill_n(system.column(last), metal, 1);
  return equations;
}

Modal<double> between_wires(const Eigen::Matrix2d& c, int wire_count) {
  const Eigen::Matrix2d farads = kTwoPi * kEpsilon0 * c;
  if (wire_count == 1) return Modal<double>::from_wires(farads(0, 0), farads(0, 0), 0);
  return Modal<double>::from_wires(farads(0, 0), farads(1, 1), (farads(0, 1) + farads(1, 0)) / 2);
}

/// Returns the right side of the equations, with a column for each wire at 1 V.
PaddedMatrix unit_voltages(const std::vector<Boundary>& surfaces) {
  PaddedMatrix voltages(kNodes * surfaces.size() + 1, 2);
  for (size_t i = 0; i + 1 < voltages.rows(); ++i) {
    if (const int conductor = surfaces[i / kNodes].conductor;
        conductor != kNoConductor && conductor != kShield)
      voltages(i, conductor) = 1;
  }
  return voltages;
}

}  // namespace

PaddedMatrix charges_on(const std::vector<Boundary>& surfaces) {
  PaddedMatrix charge = unit_voltages(surfaces);
  Factors(equations_for(surfaces).system, Factors::Kind::general).solve(charge);
  return charge;
}

Capacitances solve_electric(const Drawing& drawing, const Mesh& mesh) {
  const std::vector<Boundary> surfaces = charged_surfaces(mesh);
  auto [system, flux] = equations_for(surfaces);
  const auto size = static_cast<Index>(system.rows());
  const auto interfaces = static_cast<Index>(flux.rows());

  // As every permittivity grows by its own loss tangent, an interface's contrast changes by
  // `contrast_change`, and the free charge on a wire by `free_charge_change`.
  PaddedMatrix charge = unit_voltages(surfaces);
  MatrixXd free_charge = MatrixXd::Zero(size, 2);
  MatrixXd free_charge_change = MatrixXd::Zero(size, 2);
  Eigen::VectorXd contrast_change = Eigen::VectorXd::Zero(size - 1);
  for (Index i = 0; i + 1 < size; ++i) {
    const auto& [arc, conductor, inside, outside] = surfaces[i / kNodes];
    if (conductor == kNoConductor) {
      contrast_change(i) = 2 * inside.permittivity * outside.permittivity *
                           (inside.loss_tangent - outside.loss_tangent) /
                           square(inside.permittivity + outside.permittivity);
    } else if (conductor != kShield) {
      free_charge(i, conductor) = outside.permittivity;
      free_charge_change(i, conductor) = outside.permittivity * outside.loss_tangent;
    }
  }
  const Factors factors(std::move(system), Factors::Kind::general);
  factors.solve(charge);
  PaddedMatrix fluxes = product(flux, charge);
  PaddedMatrix charge_change(size, 2);
  view_of(charge_change).middleRows(size - 1 - interfaces, interfaces) =
      contrast_change.tail(interfaces).asDiagonal() * view_of(fluxes);
  factors.solve(charge_change);
  return {between_wires(free_charge.transpose().lazyProduct(view_of(charge)), drawing.wire_count),
          between_wires(free_charge.transpose().lazyProduct(view_of(charge_change)) +
                            free_charge_change.transpose().lazyProduct(view_of(charge)),
                        drawing.wire_count)};
}

}  // namespace twinyield
