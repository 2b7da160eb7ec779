#include "section/field/electric.h"

#include <Eigen/LU>

#include "section/field/panel.h"

namespace twinyield {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

constexpr auto kPerPanel = static_cast<Index>(kNodes);

/// Returns all that carries charge. A closed foil has none on its outer face.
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
  return surfaces;
}

/// The rows give the potential at a conductor's node, or the mean of the flux on the two sides of an
/// interface's node, for charges in units of 2 pi eps0. The last row and column make the total charge zero.
MatrixXd influences(const std::vector<Boundary>& surfaces) {
  std::vector<Panel> panels;
  panels.reserve(surfaces.size());
  for (const Boundary& surface : surfaces) panels.emplace_back(surface.arc);
  const Index last = kPerPanel * std::ssize(panels);
  // The matrix is built transposed, so that each target point fills a column, which is contiguous in memory.
  MatrixXd matrix(last + 1, last + 1);
  for (Index target = 0; target < last; ++target) {
    const Panel& own = panels[target / kPerPanel];
    const size_t node = target % kPerPanel;
    const bool metal = surfaces[target / kPerPanel].conductor != kNoConductor;
    const Point outward = own.outward(node);
    const double scale = metal ? -1 : own.length_at(node);
    double* column = &matrix(0, target);
    for (const Panel& source : panels) {
      PerNode values;
      if (metal) {
        values = source.logarithm(own.node(node));
      } else if (&source == &own) {
        values.fill(own.curvature() / 2);
      } else {
        values = source.slope(own.node(node), outward);
      }
      for (const double value : values) *column++ = scale * value;
    }
    *column = metal ? 1 : 0;
  }
  matrix.col(last).setOnes();
  matrix(last, last) = 0;
  return matrix;
}

Modal<double> between_wires(const Eigen::Matrix2d& c, int wire_count) {
  const Eigen::Matrix2d farads = kTwoPi * kEpsilon0 * c;
  if (wire_count == 1) return Modal<double>::from_wires(farads(0, 0), farads(0, 0), 0);
  return Modal<double>::from_wires(farads(0, 0), farads(1, 1), (farads(0, 1) + farads(1, 0)) / 2);
}

}  // namespace

Capacitances solve_electric(const Drawing& drawing, const Mesh& mesh) {
  const std::vector<Boundary> surfaces = charged_surfaces(mesh);
  const MatrixXd influence = influences(surfaces);
  const Index size = influence.rows();

  // An interface holds pi q = contrast * flux. As every permittivity grows by its own loss tangent, the
  // contrast changes by `contrast_change`, and the free charge on a wire by `free_charge_change`.
  MatrixXd system = influence;
  MatrixXd voltages = MatrixXd::Zero(size, 2);
  MatrixXd free_charge = MatrixXd::Zero(size, 2);
  MatrixXd free_charge_change = MatrixXd::Zero(size, 2);
  Eigen::VectorXd contrast_change = Eigen::VectorXd::Zero(size);
  for (Index i = 0; i + 1 < size; ++i) {
    const auto& [arc, conductor, inside, outside] = surfaces[i / kPerPanel];
    if (conductor == kNoConductor) {
      const double sum = inside.permittivity + outside.permittivity;
      system.col(i) *= (outside.permittivity - inside.permittivity) / sum;
      system(i, i) += kPi;
      contrast_change(i) = 2 * inside.permittivity * outside.permittivity *
                           (inside.loss_tangent - outside.loss_tangent) / square(sum);
    } else if (conductor != kShield) {
      voltages(i, conductor) = 1;
      free_charge(i, conductor) = outside.permittivity;
      free_charge_change(i, conductor) = outside.permittivity * outside.loss_tangent;
    }
  }
  system.transposeInPlace();
  const Eigen::PartialPivLU<Eigen::Ref<MatrixXd>> factors(system);
  const MatrixXd charge = factors.solve(voltages);
  const MatrixXd flux = influence.transpose().lazyProduct(charge);
  const MatrixXd charge_change = factors.solve(MatrixXd(contrast_change.asDiagonal() * flux));
  return {between_wires(free_charge.transpose().lazyProduct(charge), drawing.wire_count),
          between_wires(free_charge.transpose().lazyProduct(charge_change) +
                            free_charge_change.transpose().lazyProduct(charge),
                        drawing.wire_count)};
}

}  // namespace twinyield
