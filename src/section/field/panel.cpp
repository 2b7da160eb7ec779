#include "section/field/panel.h"

#include <cmath>

#include "math/constants.h"
#include "math/gauss.h"

namespace twinyield {
namespace {

/// Beyond this |t| of the target, four line sources are right to 1e-9.
constexpr double kFarAway = 7;

/// This holds the nodes, and each unknown's density as a sum of Legendre polynomials.
struct Basis {
  GaussRule rule = gauss_rule(kNodes);
  std::array<PerNode, kNodes> legendre{};

  Basis() {
    for (size_t i = 0; i < kNodes; ++i) {
      for (unsigned k = 0; k < kNodes; ++k) legendre[i][k] = (k + 0.5) * std::legendre(k, rule.points[i]);
    }
  }

  /// Turns an integral against each Legendre polynomial into that against each unknown.
  [[nodiscard]] PerNode from_moments(const PerNode& moments) const {
    PerNode values{};
    for (size_t i = 0; i < kNodes; ++i) {
      for (size_t k = 0; k < kNodes; ++k) values[i] += legendre[i][k] * moments[k];
    }
    return values;
  }
};

const Basis& basis() {
  static const Basis instance;
  return instance;
}

void add_point(Quadrature& quadrature, double t, double weight) {
  PerNode moments;
  for (unsigned k = 0; k < kNodes; ++k) moments[k] = weight * std::legendre(k, t);
  quadrature.points.push_back(t);
  quadrature.shares.push_back(basis().from_moments(moments));
}

Quadrature in_equal_parts(unsigned count, int parts) {
  const GaussRule rule = gauss_rule(count);
  Quadrature quadrature;
  for (int part = 0; part < parts; ++part) {
    for (size_t i = 0; i < count; ++i)
      add_point(quadrature, (2 * part + 1 + rule.points[i]) / parts - 1, rule.weights[i] / parts);
  }
  return quadrature;
}

Quadrature crowded_at_the_ends(unsigned count) {
  const GaussRule rule = gauss_rule(count);
  Quadrature quadrature;
  for (size_t i = 0; i < count; ++i) {
    const double u = rule.points[i];
    add_point(quadrature, u * (3 - u * u) / 2, rule.weights[i] * 1.5 * (1 - u * u));
  }
  return quadrature;
}

/// Multiplies without std::complex's care for infinities, which costs more than the product.
Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

/// Returns the Legendre functions Q0 to Q4, with their branch cut on the panel. The recurrence loses five
/// digits at most before kFarAway.
std::array<Complex, kNodes + 1> legendre_q(Complex t) {
  std::array<Complex, kNodes + 1> q;
  q[0] = {std::log(std::norm(t + 1.0) / std::norm(t - 1.0)) / 4,
          std::atan2(-2 * t.imag(), (t.real() - 1) * (t.real() + 1) + square(t.imag())) / 2};
  q[1] = times(t, q[0]) - 1.0;
  for (size_t k = 1; k < kNodes; ++k) {
    const auto n = static_cast<double>(k);
    q[k + 1] = (2 * n + 1) / (n + 1) * times(t, q[k]) - n / (n + 1) * q[k - 1];
  }
  return q;
}

}  // namespace

const Quadrature& quadrature_for(double distance) {
  static const std::array rules{crowded_at_the_ends(18), in_equal_parts(8, 1), in_equal_parts(kNodes, 1)};
  return rules[distance > kFarAway ? 2 : distance > 2.3 ? 1 : 0];
}

const Quadrature& quadrature_for_phase(double radians) {
  constexpr double kRadiansPerPart = 7;
  static const std::vector<Quadrature> rules = [] {
    std::vector<Quadrature> doubling;
    for (int parts = 1; parts <= 64; parts *= 2) doubling.push_back(in_equal_parts(12, parts));
    return doubling;
  }();
  const double doublings = std::ceil(std::log2(std::max(radians / kRadiansPerPart, 1.0)));
  return rules[std::min(static_cast<size_t>(doublings), rules.size() - 1)];
}

Panel::Panel(const Arc& arc)
    : middle_(arc.at(arc.length / 2)),
      tangent_(arc.tangent(arc.length / 2)),
      bend_(std::tan(arc.curvature * arc.length / 4)),
      half_length_(arc.curvature == 0 ? arc.length / 2 : 2 * bend_ / arc.curvature) {
  for (size_t i = 0; i < kNodes; ++i) {
    nodes_[i] = at(basis().rule.points[i]);
    log_stretch_[i] = std::log1p(square(bend_ * basis().rule.points[i])) / 2;
  }
}

Point Panel::at(double t) const {
  return middle_ + times(tangent_, {1, bend_ * t}) * (half_length_ * t / (1 + square(bend_ * t)));
}

Point Panel::outward(size_t i) const {
  const Complex half_turn(1, bend_ * basis().rule.points[i]);
  return -kJ * tangent_ * half_turn * half_turn / std::norm(half_turn);
}

double Panel::length_at(size_t i) const {
  return basis().rule.weights[i] * half_length_ / (1 + square(bend_ * basis().rule.points[i]));
}

// With w the target in the panel's frame and g = half_length + j bend w, its own t is w/g, and
// |z - source(s)| = |g| |t - s| / |1 - j bend s|.
PerNode Panel::logarithm(Point z) const {
  const Complex w = times(z - middle_, std::conj(tangent_));
  const Complex g(half_length_ - bend_ * w.imag(), bend_ * w.real());
  PerNode values;
  if (std::norm(w) > square(kFarAway) * std::norm(g)) {
    for (size_t i = 0; i < kNodes; ++i) values[i] = std::log(std::norm(z - nodes_[i])) / 2;
    return values;
  }
  const Complex t = times(w, std::conj(g)) / std::norm(g);
  const auto q = legendre_q(t);
  PerNode moments{2 * q[1].real() +
                  std::log(std::norm(t + 1.0) * std::norm(t - 1.0) * square(std::norm(g))) / 2};
  for (size_t k = 1; k < kNodes; ++k)
    moments[k] = (q[k + 1] - q[k - 1]).real() / (static_cast<double>(k) + 0.5);
  values = basis().from_moments(moments);
  for (size_t i = 0; i < kNodes; ++i) values[i] -= log_stretch_[i];
  return values;
}

PerNode Panel::slope(Point z, Point direction) const {
  const Complex w = times(z - middle_, std::conj(tangent_));
  const Complex g(half_length_ - bend_ * w.imag(), bend_ * w.real());
  PerNode values;
  if (std::norm(w) > square(kFarAway) * std::norm(g)) {
    for (size_t i = 0; i < kNodes; ++i)
      values[i] = times(z - nodes_[i], std::conj(direction)).real() / std::norm(z - nodes_[i]);
    return values;
  }
  const Complex over_g = std::conj(g) / std::norm(g);
  const auto q = legendre_q(times(w, over_g));
  const Complex along = times(times(direction, std::conj(tangent_)), over_g);
  const Complex factor = 2 * half_length_ * times(along, over_g);
  PerNode moments;
  for (size_t k = 0; k < kNodes; ++k) moments[k] = times(factor, q[k]).real();
  moments[0] -= 2 * bend_ * along.imag();
  return basis().from_moments(moments);
}

}  // namespace twinyield
