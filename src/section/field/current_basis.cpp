#include "section/field/current_basis.h"

#include <algorithm>
#include <cmath>

#include "section/field/panel_integrals.h"

namespace twinyield {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

/// Returns x coth x - 1.
Complex coth_excess(Complex x) {
  if (std::norm(x) > 1e-3) return x / std::tanh(x) - 1.0;
  const Complex x2 = x * x;
  return x2 * (1.0 / 3 - x2 * (1.0 / 45 - x2 * (2.0 / 945 - x2 / 4725.0)));
}

/// Returns what roughness multiplies a weight by. A weight is 1 / (Y - Y0), where Y is the surface admittance
/// of the metal, Y0 that of the empty space in its place, and `ratio` is Y0 / (Y - Y0).
///
/// Dividing Y by the roughness `factor` K gives K / (1 - (K - 1) ratio). That leads to a negative resistance
/// at low frequencies, where the field passes through the metal and the model of roughness does not hold. So
/// as the metal becomes thinner than about one skin depth, the form fades into its own leading terms in Y0 /
/// Y, which stay passive.
Complex rough_weight_factor(Complex factor, Complex ratio) {
  if (factor == 1.0) return factor;
  const Complex share = ratio / (1.0 + ratio);
  const Complex leading = (factor - 1.0) * share * (1.0 + share);
  const Complex exact = -std::log(1.0 - (factor - 1.0) * ratio);
  const double thick = 1 / (1 + square(std::norm(ratio / 4.0)));
  return factor * std::exp(leading + thick * (exact - leading));
}

/// Returns a length that is larger than the whole cross-section.
double extent_of(const Drawing& drawing) {
  double extent = drawing.foil.circumference() + kTwoPi * drawing.shield.thickness;
  for (const Stack& drain : drawing.exterior) extent += drain.contour.length();
  return extent;
}

}  // namespace

CurrentBasis::CurrentBasis(const Drawing& drawing, const Mesh& mesh, std::vector<int> harmonics)
    : drawing_(drawing),
      harmonics_(std::move(harmonics)),
      face_panels_(2 * mesh.foil.size()),
      wall_gap_(mesh.is_open ? drawing.shield.slot_width : drawing.shield.thickness),
      log_extent_(std::log(extent_of(drawing))) {
  for (const int highest : harmonics_) {
    first_rod_unknown_.push_back(first_panel_unknown_);
    first_panel_unknown_ += 2 * highest + 1;
  }
  for (const auto& [inner, outer] : mesh.foil) {
    panels_.emplace_back(inner);
    panels_.emplace_back(outer);
  }
  for (const Arc& arc : mesh.walls) panels_.emplace_back(arc);
}

// Each `couple` fills blocks of 2 pi P below the diagonal.

void CurrentBasis::couple_panels(EigenView& p) const {
  // Of each two panels, the longer is integrated exactly, and the shorter by a quadrature rule.
  Targets targets;
  std::vector<std::pair<size_t, const Quadrature*>> others;
  std::vector<double> found;
  for (size_t a = 0; a < panels_.size(); ++a) {
    const Panel& longer = panels_[a];
    targets.clear();
    others.clear();
    for (size_t b = 0; b < panels_.size(); ++b) {
      const Panel& shorter = panels_[b];
      if (std::pair(shorter.half_length(), b) > std::pair(longer.half_length(), a)) continue;
      const double apart = std::sqrt(std::norm(shorter.middle() - longer.middle())) - longer.half_length();
      const Quadrature& rule = quadrature_for(apart / shorter.half_length());
      others.emplace_back(b, &rule);
      for (size_t i = 0; i < rule.points.size(); ++i)
        targets.add(rule.points.size() == kNodes ? shorter.node(i) : shorter.at(rule.points[i]));
    }
    const size_t stride = PaddedMatrix::padded(targets.size());
    found.resize(kNodes * stride);
    find_logarithms(longer, targets, {found.data(), &found[stride], &found[2 * stride], &found[3 * stride]});
    const double* next = found.data();
    for (const auto& [b, rule] : others) {
      Eigen::Matrix4d block = Eigen::Matrix4d::Constant(log_extent_);
      for (const PerNode& shares : rule->shares) {
        block.noalias() -= Eigen::Vector4d(shares.data()) *
                           Eigen::RowVector4d(next[0], next[stride], next[2 * stride], next[3 * stride]);
        ++next;
      }
      if (b < a) block.transposeInPlace();
      p.block<kNodes, kNodes>(first_of(std::max(a, b)), first_of(std::min(a, b))) =
          a == b ? Eigen::Matrix4d((block + block.transpose()) / 2) : block;
    }
  }
}

void CurrentBasis::couple_rod_to_panel(size_t rod, size_t panel, EigenView& p) const {
  const Circle& circle = drawing_.round_conductors[rod].circle;
  const Panel& own = panels_[panel];
  // Harmonic n turns n times round the rod, and fades as the nth power of the distance.
  constexpr double kFadedNepers = 20;
  const double nearest = std::max(distance(own.middle(), circle.centre) - own.half_length(), circle.radius);
  const double highest =
      std::min<double>(harmonics_[rod], kFadedNepers / std::log(1.001 * nearest / circle.radius));
  const Quadrature& rule = quadrature_for_phase(highest * 2 * own.half_length() / nearest);
  for (size_t i = 0; i < rule.points.size(); ++i) {
    const Point from_centre = own.at(rule.points[i]) - circle.centre;
    const Eigen::Vector4d shares(rule.shares[i].data());
    Index column = first_rod_unknown_[rod];
    const auto add = [&](double potential) {
      p.block<kNodes, 1>(first_of(panel), column++) += potential * shares;
    };
    add(log_extent_ - std::log(std::norm(from_centre)) / 2);
    const Complex ratio = from_centre * (circle.radius / std::norm(from_centre));
    Complex power = 1;
    for (int n = 1; n <= harmonics_[rod]; ++n) {
      power *= ratio;
      add(power.real() / (2 * n));
      add(power.imag() / (2 * n));
    }
  }
}

/// Expands each harmonic n of rod b as a Taylor series about the centre of rod a.
void CurrentBasis::couple_rods(size_t a, size_t b, EigenView& p) const {
  const Circle& target = drawing_.round_conductors[a].circle;
  const Circle& source = drawing_.round_conductors[b].circle;
  const Complex inverse_apart = 1.0 / (target.centre - source.centre);
  auto block =
      p.block(first_rod_unknown_[a], first_rod_unknown_[b], 2 * harmonics_[a] + 1, 2 * harmonics_[b] + 1);
  const auto set = [&](Index m, Index column, Complex term) {
    if (m == 0) {
      block(0, column) = term.real();
      return;
    }
    block(2 * m - 1, column) = term.real() / 2;
    block(2 * m, column) = -term.imag() / 2;
  };
  block(0, 0) = log_extent_ + std::log(std::abs(inverse_apart));
  const Complex step = -target.radius * inverse_apart;
  Complex power = 1;
  for (int m = 1; m <= harmonics_[a]; ++m) set(m, 0, (power *= step) / static_cast<double>(m));
  Complex leading = 1;
  for (int n = 1; n <= harmonics_[b]; ++n) {
    leading *= source.radius * inverse_apart;
    Complex term = leading / (2.0 * n);
    for (int m = 0; m <= harmonics_[a]; ++m) {
      set(m, 2 * Index{n} - 1, term);
      set(m, 2 * Index{n}, kJ * term);
      term *= step * ((n + m) / (m + 1.0));
    }
  }
}

PaddedMatrix CurrentBasis::inductance() const {
  PaddedMatrix matrix(size(), size());
  EigenView p = view_of(matrix);
  for (size_t rod = 0; rod < harmonics_.size(); ++rod) {
    const Index first = first_rod_unknown_[rod];
    p(first, first) = log_extent_ - std::log(drawing_.round_conductors[rod].circle.radius);
    for (int n = 1; n <= harmonics_[rod]; ++n)
      p.diagonal().segment<2>(first + 2 * Index{n} - 1).setConstant(0.25 / n);
    for (size_t other = 0; other < rod; ++other) couple_rods(rod, other, p);
    for (size_t panel = 0; panel < panels_.size(); ++panel) couple_rod_to_panel(rod, panel, p);
  }
  couple_panels(p);
  p.triangularView<Eigen::Lower>() *= 1 / kTwoPi;
  p.triangularView<Eigen::StrictlyUpper>() = p.transpose();
  return matrix;
}

MatrixXd CurrentBasis::net_currents() const {
  const int shield = drawing_.wire_count;
  MatrixXd net = MatrixXd::Zero(size(), shield + 1);
  for (size_t rod = 0; rod < harmonics_.size(); ++rod) {
    net(first_rod_unknown_[rod], std::min(drawing_.round_conductors[rod].conductor, shield)) = 1;
  }
  net.col(shield).tail(size() - first_panel_unknown_).setOnes();
  return net;
}

std::vector<CurrentBasis::Pattern> CurrentBasis::impedance_patterns() const {
  std::vector<Pattern> patterns;
  const auto add_single = [&](size_t group, Index unknown, double amount) {
    patterns.push_back({group, {unknown, unknown}, {amount, 0}});
  };
  size_t group = kFirstHarmonic;
  for (size_t rod = 0; rod < harmonics_.size(); ++rod) {
    Index unknown = first_rod_unknown_[rod];
    add_single(group++, unknown++, 1 / std::sqrt(kTwoPi));
    for (int n = 1; n <= harmonics_[rod]; ++n, ++group) {
      add_single(group, unknown++, 1 / std::sqrt(2 * kTwoPi));
      add_single(group, unknown++, 1 / std::sqrt(2 * kTwoPi));
    }
  }
  for (size_t panel = 0; panel < panels_.size(); panel += panel < face_panels_ ? 2 : 1) {
    for (size_t node = 0; node < kNodes; ++node) {
      const Index unknown = first_of(panel) + static_cast<Index>(node);
      const double length = panels_[panel].length_at(node);
      if (panel >= face_panels_) {
        add_single(kWalls, unknown, 1 / std::sqrt(length));
        continue;
      }
      const std::array unknowns{unknown, unknown + static_cast<Index>(kNodes)};
      const double inner = 1 / std::sqrt(2 * length);
      const double outer = 1 / std::sqrt(2 * panels_[panel + 1].length_at(node));
      patterns.push_back({kFacesAlike, unknowns, {inner, outer}});
      patterns.push_back({kFacesOpposed, unknowns, {inner, -outer}});
    }
  }
  return patterns;
}

std::vector<Complex> CurrentBasis::impedance_weights(double frequency) const {
  // The field diffuses through the foil as through a slab. The currents stand for what the metal adds to
  // empty space.
  const Shield& shield = drawing_.shield;
  const double wavenumber = diffusion_wavenumber(shield.conductivity, frequency);
  const Complex gamma = std::polar(wavenumber, kPi / 4);
  const Complex x = gamma * shield.thickness / 2.0;
  // A wall is a surface of its own only while it is many skin depths wide and far from the other.
  // Below that its resistance must shut it out, as the faces already account for all of the metal.
  const Complex opposed = shield.thickness / 2 / coth_excess(x);
  const double shut_out =
      1 + 1 / (1e-3 + 1 / (1 / square(wavenumber * shield.thickness) + 1 / square(wavenumber * wall_gap_)));
  const Complex rough = roughness_factor(shield.roughness, shield.conductivity, frequency);
  const Complex rough_opposed = rough_weight_factor(rough, 1.0 / coth_excess(x));
  std::vector<Complex> weights{rough / (gamma * std::tanh(x)), opposed * rough_opposed,
                               Complex(opposed.real(), opposed.imag() * shut_out) * rough};
  for (size_t rod = 0; rod < harmonics_.size(); ++rod) {
    const Rod& metal = drawing_.round_conductors[rod].metal;
    const Complex of_rod = roughness_factor(metal, frequency);
    double order = 0;
    for (const Complex excess : excess_log_derivatives(metal, frequency, harmonics_[rod])) {
      weights.push_back(rough_weight_factor(of_rod, order / excess) / excess);
      ++order;
    }
  }
  return weights;
}

}  // namespace twinyield
