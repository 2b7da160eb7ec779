#include "section/field/modal_dispersion.h"

#include <Eigen/LU>
#include <algorithm>

#include "cable/symmetry.h"
#include "math/gauss.h"
#include "section/field/eigen_view.h"
#include "section/field/electric.h"
#include "section/field/panel_integrals.h"

namespace twinyield {
namespace {

using Eigen::Index;
using Eigen::Matrix2d;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double kReferenceFrequency = 1e9;

/// Returns all that bounds the dielectrics, with the metal first. Metal has a permittivity of 0 here.
std::vector<Boundary> dielectric_boundaries(const Mesh& mesh) {
  std::vector<Boundary> surfaces;
  for (const Boundary& panel : mesh.beneath) {
    if (panel.conductor == kNoConductor) surfaces.push_back({panel.arc, kShield, panel.inside, {0, 0}});
  }
  for (Boundary panel : mesh.interior) {
    if (panel.conductor != kNoConductor) panel.inside.permittivity = 0;
    if (panel.inside.permittivity != panel.outside.permittivity) surfaces.push_back(panel);
  }
  std::ranges::stable_partition(surfaces,
                                [](const Boundary& surface) { return surface.conductor != kNoConductor; });
  return surfaces;
}

/// The potentials of sources on the boundaries. Each argument has a row for each node and a last one for a
/// constant, as `charges_on` gives them, and a column for each wire.
class Potentials {
 public:
  explicit Potentials(const std::vector<Boundary>& surfaces)
      : size_(static_cast<Index>(kNodes * surfaces.size())),
        logarithms_(size_, size_),
        slopes_(size_, size_),
        lengths_(size_),
        inside_(size_),
        outside_(size_) {
    std::vector<Panel> panels;
    Targets targets;
    for (const Boundary& surface : surfaces) {
      const Panel& panel = panels.emplace_back(surface.arc);
      for (size_t node = 0; node < kNodes; ++node) {
        const auto i = static_cast<Index>(points_.size());
        targets.add(points_.emplace_back(panel.node(node)), normals_.emplace_back(panel.outward(node)));
        lengths_[i] = panel.length_at(node);
        inside_[i] = surface.inside.permittivity;
        outside_[i] = surface.outside.permittivity;
      }
    }
    for (size_t first = 0; first < points_.size(); first += kNodes) {
      const auto columns_of = [&](PaddedMatrix& all) {
        return PerTarget{all.column(first), all.column(first + 1), all.column(first + 2),
                         all.column(first + 3)};
      };
      const Panel& source = panels[first / kNodes];
      find_logarithms(source, targets, columns_of(logarithms_));
      find_slopes(source, targets, columns_of(slopes_));
      for (double* column : columns_of(slopes_)) std::fill_n(column + first, kNodes, source.curvature() / 2);
    }
  }

  /// Returns the integral over the dielectrics of each pair of potentials, weighted by the permittivity or
  /// not. Green's second identity turns it into one over the boundaries.
  Matrix2d integral_of_products(const MatrixXd& sources, bool by_permittivity) {
    const MatrixXd values = at_nodes(sources);
    const MatrixXd flux = mean_flux(sources);
    const auto [biharmonic, gradient] = with_laplacian_of(sources);
    Matrix2d sum = Matrix2d::Zero();
    for (Index i = 0; i < size_; ++i) {
      const auto weight = [&](double permittivity) {
        return by_permittivity ? permittivity : std::min(permittivity, 1.0);
      };
      const double step = weight(inside_[i]) - weight(outside_[i]);
      const Eigen::Vector2d outflow =
          (step * flux.row(i) + kPi * (weight(inside_[i]) + weight(outside_[i])) * sources.row(i))
              .transpose();
      sum += step * lengths_[i] * values.row(i).transpose().lazyProduct(gradient.row(i)) -
             outflow.lazyProduct(biharmonic.row(i));
    }
    return (sum + sum.transpose()) / 2;
  }

  /// Returns the sources of the magnetic field along the cable, which the displacement current of `charges`
  /// drives where the permittivity steps. It has no normal slope on the metal, and no mean.
  MatrixXd axial_field_of(const MatrixXd& charges, Index metal) {
    MatrixXd sources = MatrixXd::Zero(size_ + 1, 2);
    const MatrixXd potential = at_nodes(charges);
    const Eigen::Matrix4d change = change_along_panel();
    for (Index first = metal; first < size_; first += kNodes)
      sources.middleRows(first, kNodes) = (inside_[first] - outside_[first]) / kTwoPi *
                                          change.lazyProduct(potential.middleRows(first, kNodes));
    const MatrixXd flux = mean_flux(sources);
    PaddedMatrix system(metal, metal);
    PaddedMatrix on_metal(metal, 2);
    // Each row is the flux out of the dielectric. The sum of all the sources is added, as that must be zero.
    for (Index i = 0; i < metal; ++i) {
      const double side = inside_[i] > 0 ? 1 : -1;
      const double share = lengths_[i] / lengths_.head(metal).sum();
      for (Index j = 0; j < metal; ++j) system(i, j) = share - side * lengths_[i] * slopes_(i, j);
      system(i, i) += kPi;
      view_of(on_metal).row(i) = -side * flux.row(i) - share * sources.colwise().sum();
    }
    Factors(std::move(system), Factors::Kind::general).solve(on_metal);
    sources.topRows(metal) = view_of(on_metal);
    const MatrixXd gradient = with_laplacian_of(sources).second;
    double area = 0;
    for (Index i = 0; i < metal; ++i) {
      const double outward = (inside_[i] > 0 ? 1 : -1) * lengths_[i];
      area += outward * (points_[i] * std::conj(normals_[i])).real() / 2;
      sources.row(size_) -= outward * gradient.row(i);
    }
    sources.row(size_) /= area;
    return sources;
  }

 private:
  /// Returns the matrix that takes a cubic's values at a panel's nodes to each node's share of its change.
  static Eigen::Matrix4d change_along_panel() {
    const GaussRule rule = gauss_rule(kNodes);
    Eigen::Matrix4d powers;
    Eigen::Matrix4d slopes;
    for (Index i = 0; i < 4; ++i) {
      for (int k = 0; k < 4; ++k) {
        powers(i, k) = std::pow(rule.points[i], k);
        slopes(i, k) = rule.weights[i] * k * std::pow(rule.points[i], k - 1);
      }
    }
    return slopes.lazyProduct(Eigen::Matrix4d(powers.inverse()));
  }

  MatrixXd times(const PaddedMatrix& kernel, const MatrixXd& sources) const {
    PaddedMatrix found = product(kernel, padded_copy(sources.topRows(size_)));
    return view_of(found);
  }
  MatrixXd at_nodes(const MatrixXd& sources) const {
    return (-times(logarithms_, sources)).rowwise() + sources.row(size_);
  }
  /// Returns the flux through each node's part of its panel, as the mean of that on the two sides.
  MatrixXd mean_flux(const MatrixXd& sources) const {
    return (-lengths_).asDiagonal() * times(slopes_, sources);
  }

  /// Returns a function whose Laplacian is the potential, and its normal slope. Its kernel is r^2 (1 - ln r)
  /// / 4.
  std::pair<MatrixXd, MatrixXd> with_laplacian_of(const MatrixXd& sources) {
    PaddedMatrix kernel(size_, size_);
    PaddedMatrix slope(size_, size_);
    for (Index j = 0; j < size_; ++j) {
      for (Index i = 0; i < size_; ++i) {
        const Point away = points_[i] - points_[j];
        kernel(i, j) = std::norm(away) * (1 - logarithms_(i, j)) / 4;
        slope(i, j) = (away.real() * normals_[i].real() + away.imag() * normals_[i].imag()) *
                      (1 - 2 * logarithms_(i, j)) / 4;
      }
    }
    std::pair found(times(kernel, sources), times(slope, sources));
    for (Index i = 0; i < size_; ++i) {
      found.first.row(i) += std::norm(points_[i]) / 4 * sources.row(size_);
      found.second.row(i) += (points_[i] * std::conj(normals_[i])).real() / 2 * sources.row(size_);
    }
    return found;
  }

  Index size_;
  PaddedMatrix logarithms_, slopes_;
  VectorXd lengths_;
  VectorXd inside_, outside_;  ///< The permittivities on each node's two sides.
  std::vector<Point> points_, normals_;
};

Modal<double> in_modes(const Matrix2d& m, const Cable& cable) {
  if (cable.wire_count() == 1) return Modal<double>::from_wires(m(0, 0), m(0, 0), 0);
  Modal<double> modal = Modal<double>::from_wires(m(0, 0), m(1, 1), (m(0, 1) + m(1, 0)) / 2);
  if (is_balanced(cable)) modal.dc = 0;
  return modal;
}

Modal<double> capacitance_from(const MatrixXd& charges, std::span<const Boundary> surfaces, bool in_vacuum,
                               const Cable& cable) {
  Matrix2d sum = Matrix2d::Zero();
  for (size_t i = 0; i < kNodes * surfaces.size(); ++i) {
    const Boundary& surface = surfaces[i / kNodes];
    if (surface.conductor != kNoConductor && surface.conductor != kShield)
      sum.row(surface.conductor) +=
          (in_vacuum ? 1 : surface.outside.permittivity) * charges.row(static_cast<Index>(i));
  }
  return in_modes(kTwoPi * kEpsilon0 * sum, cable);
}

/// Returns a b a.
Modal<double> between(const Modal<double>& a, const Modal<double>& b) {
  const double dd = a.dd * b.dd + a.dc * b.dc;
  const double dc = a.dd * b.dc + a.dc * b.cc;
  const double cd = a.dc * b.dd + a.cc * b.dc;
  const double cc = a.dc * b.dc + a.cc * b.cc;
  return {dd * a.dd + dc * a.dc, cd * a.dc + cc * a.cc, dd * a.dc + dc * a.cc};
}

}  // namespace

Modal<double> ModalDispersion::weights_at(double frequency) const {
  const double growth = square(frequency / kReferenceFrequency);
  const double d = 1 / (1 + growth * levelling[0]);
  const double c = 1 / (1 + growth * levelling[1]);
  return kTwoPi * frequency * growth * Modal<double>{d, c, std::sqrt(d * c)};
}

std::optional<ModalDispersion> modal_dispersion_of(const Cable& cable, const Mesh& mesh) {
  const std::vector<Boundary> surfaces = dielectric_boundaries(mesh);
  const std::vector<Boundary> metal(surfaces.begin(),
                                    std::ranges::find(surfaces, kNoConductor, &Boundary::conductor));
  if (metal.size() == surfaces.size()) return std::nullopt;
  PaddedMatrix solved = charges_on(surfaces);
  const MatrixXd charges = view_of(solved);
  solved = charges_on(metal);
  const Index on_metal = static_cast<Index>(solved.rows()) - 1;
  MatrixXd in_vacuum = MatrixXd::Zero(charges.rows(), 2);
  in_vacuum.topRows(on_metal) = view_of(solved).topRows(on_metal);
  in_vacuum.bottomRows(1) = view_of(solved).bottomRows(1);

  const Modal<double> capacitance = capacitance_from(charges, metal, false, cable);
  const Modal<double> empty = capacitance_from(in_vacuum, metal, true, cable);
  const Modal<double> inductance = kMu0 * kEpsilon0 * inverse(empty);
  Potentials potentials(surfaces);
  // The electric field along the cable is the difference between the electric and the magnetic potential.
  const Matrix2d electric = kEpsilon0 * potentials.integral_of_products(charges - in_vacuum, true);
  const Matrix2d magnetic =
      kMu0 * square(kEpsilon0) *
      potentials.integral_of_products(potentials.axial_field_of(charges, on_metal), false);
  const Modal<double> of_l =
      square(kTwoPi * kReferenceFrequency) * between(inductance, in_modes(electric, cable));
  const Modal<double> of_c = square(kTwoPi * kReferenceFrequency) * in_modes(magnetic, cable);
  ModalDispersion found{{of_l[0], of_l[1], of_l[2], of_c[0], of_c[1], of_c[2]}};
  double densest = 1;
  for (const Boundary& surface : surfaces)
    densest = std::max({densest, surface.inside.permittivity, surface.outside.permittivity});
  for (int mode = 0; mode < 2; ++mode) {
    const double effective = capacitance[mode] / empty[mode];
    const double rise = effective * (of_l[mode] / inductance[mode] + of_c[mode] / capacitance[mode]);
    // With nearly all of the field in the densest dielectric, the solver's own error could close the gap.
    found.levelling[mode] = std::abs(rise) / std::max(densest - effective, 1e-4);
  }
  return found;
}

}  // namespace twinyield
