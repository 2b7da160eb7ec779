// A matrix has many square roots. Where the boards' two modes differ in speed, the right one depends on where
// along a board its skew lies. The beat of the modes in the thru's conversion shows that.
#include "network/boards/half_paths.h"

#include <Eigen/Cholesky>
#include <Eigen/LU>
#include <cmath>

#include "network/mode_blocks.h"

namespace twinyield {
namespace {

using Eigen::Matrix2cd;
using Eigen::MatrixXd;

/// Wire 1 lags wire 2 by twice this angle.
Matrix2cd skewed_by(double angle) {
  const Complex cross(0, -std::sin(angle));
  return Matrix2cd{{std::cos(angle), cross}, {cross, std::cos(angle)}};
}

/// Returns the skew of the whole, from the frequencies at which its modes are still nearly in step.
double skew_of(std::span<const double> frequencies, std::span<const Matrix2cd> whole) {
  constexpr double kInStep = 0.3;
  double moment = 0, weight = 0;
  for (size_t f = 0; f < whole.size(); ++f) {
    const Matrix2cd& m = whole[f];
    if (f > 0 && std::abs(m(0, 0) - m(1, 1)) > kInStep * m.norm()) break;
    const Complex cross = m(0, 1) + m(1, 0);
    const double omega = kTwoPi * frequencies[f];
    const double expected = weight > 0 ? omega * moment / weight : 0;
    const Complex lag = (m.trace() - cross) * std::conj(m.trace() + cross);
    moment += omega * (expected + std::arg(lag * std::polar(1.0, -expected)));
    weight += omega * omega;
  }
  return weight > 0 ? moment / weight : 0;
}

/// Returns the logarithm of each mode's transmission, with its phase unwrapped from 0 Hz.
std::vector<std::array<Complex, 2>> logarithms_of(std::span<const double> frequencies,
                                                  std::span<const Matrix2cd> whole, double delay) {
  std::vector<std::array<Complex, 2>> logarithms;
  std::array<Complex, 2> last{};
  for (size_t f = 0; f < whole.size(); ++f) {
    for (const int mode : {0, 1}) {
      const double expected =
          last[mode].imag() - kTwoPi * (frequencies[f] - (f > 0 ? frequencies[f - 1] : 0)) * delay;
      last[mode] = std::log(whole[f](mode, mode) * std::polar(1.0, -expected)) + Complex(0, expected);
    }
    logarithms.push_back(last);
  }
  return logarithms;
}

/// The skew is sought at so many places, evenly from a board's connector to its cable's end.
constexpr int kSkewPlaces = 17;

double place_of_skew(int place) { return place / (kSkewPlaces - 1.0); }

/// The least-squares problem of the angle per hertz at each place.
struct SkewFit {
  MatrixXd normal = MatrixXd::Zero(kSkewPlaces, kSkewPlaces);
  Eigen::VectorXd matched = Eigen::VectorXd::Zero(kSkewPlaces);
  double scale = 0, power = 0;

  [[nodiscard]] double misfit_of(const Eigen::VectorXd& angles) const {
    return std::max(power - 2 * angles.dot(matched) + angles.dot(normal.lazyProduct(angles)), 0.0);
  }

  /// Ridge regression, in which the misfit counts as some ten independent errors. Reweighting gathers the
  /// skew.
  [[nodiscard]] Eigen::VectorXd at_few_places() const {
    Eigen::VectorXd angles, ridge = Eigen::VectorXd::Constant(kSkewPlaces, 1e-4 * scale);
    for (int round = 0; round < 12; ++round) {
      angles = MatrixXd(normal + MatrixXd(ridge.asDiagonal())).llt().solve(MatrixXd(matched));
      ridge = 1e-12 * scale + (misfit_of(angles) / 10 + 1e-7 * power) /
                                  (angles.array().square() + 1e-6 * angles.squaredNorm() + 1e-60);
    }
    return angles;
  }

  /// Projected Gauss-Seidel sweeps, from an even spread of `total`.
  [[nodiscard]] Eigen::VectorXd of_one_sign(double total) const {
    Eigen::VectorXd angles = Eigen::VectorXd::Constant(kSkewPlaces, total / kSkewPlaces);
    for (int step = 0; step < 20'000 * kSkewPlaces; ++step) {
      const int i = step % kSkewPlaces;
      const double moved =
          angles[i] + (matched[i] - normal.col(i).dot(angles)) / (normal(i, i) + 0.1 * scale);
      angles[i] = moved * total > 0 ? moved : 0;
    }
    return angles;
  }
};

/// Returns the angle per hertz that each place adds to first order, when `skew` was taken to lie at the
/// connectors and `rest` is the whole without it.
Eigen::VectorXd locate_skew(std::span<const double> frequencies, std::span<const Matrix2cd> rest,
                            std::span<const std::array<Complex, 2>> logarithms, double skew, SkewIs assumed) {
  const double at_connector = kPi * skew / 2;
  SkewFit fit;
  auto& [normal, matched, scale, power] = fit;
  for (size_t f = 0; f < rest.size(); ++f) {
    const auto [differential, common] = logarithms[f];
    const Complex mean = Complex(0, -2 * frequencies[f]) * std::exp((differential + common) / 2.0);
    std::array<Complex, kSkewPlaces> effects;
    for (int i = 0; i < kSkewPlaces; ++i)
      effects[i] = mean * std::cosh((differential - common) / 2.0 * (1 - place_of_skew(i)));
    const Complex converted = (rest[f](0, 1) + rest[f](1, 0)) / 2.0 + at_connector * effects[0];
    for (int i = 0; i < kSkewPlaces; ++i) {
      matched[i] += (std::conj(effects[i]) * converted).real();
      for (int j = 0; j < kSkewPlaces; ++j) normal(i, j) += (std::conj(effects[i]) * effects[j]).real();
    }
    scale += std::norm(mean);
    power += std::norm(converted);
  }
  // Skews of opposite signs can cancel in the thru and not in a board, and so magnify any misfit. They count
  // only if the thru needs them.
  Eigen::VectorXd angles = fit.at_few_places(), other = fit.of_one_sign(at_connector);
  if (angles.lpNorm<1>() > 1.5 * std::abs(at_connector) &&
      fit.misfit_of(other) < 10 * fit.misfit_of(angles) + 0.02 * power)
    std::swap(angles, other);
  if (assumed == SkewIs::fitted_otherwise) angles = other;
  if (assumed == SkewIs::moved_inwards) {
    constexpr double kMovedShare = 0.08;
    angles[0] -= kMovedShare * at_connector;
    angles[kSkewPlaces - 1] += kMovedShare * at_connector;
  }
  angles[0] -= at_connector;
  return angles;
}

}  // namespace

std::vector<HalfPaths> halve_paths(std::span<const double> frequencies, std::span<const Matrix2cd> whole,
                                   double delay, SkewIs assumed) {
  const double skew = skew_of(frequencies, whole);
  const auto at_connector = [&](size_t f, double sign) {
    return skewed_by(sign * kPi * frequencies[f] * skew / 2);
  };
  std::vector<Matrix2cd> rest;
  rest.reserve(whole.size());
  for (size_t f = 0; f < whole.size(); ++f)
    rest.emplace_back(Matrix2cd(at_connector(f, -1) * whole[f]) * at_connector(f, -1));
  const std::vector<std::array<Complex, 2>> logarithms = logarithms_of(frequencies, rest, delay);
  const Eigen::VectorXd angles = locate_skew(frequencies, rest, logarithms, skew, assumed);

  std::vector<HalfPaths> halves;
  for (size_t f = 0; f < whole.size(); ++f) {
    const auto along = [&](int mode) { return std::exp(logarithms[f][mode] / (2.0 * (kSkewPlaces - 1))); };
    const Matrix2cd stretch{{along(0), 0}, {0, along(1)}};
    Matrix2cd first = at_connector(f, 1);
    for (int i = 0; i < kSkewPlaces; ++i) {
      if (i > 0) first = stretch * first;
      first = skewed_by(angles[i] * frequencies[f]) * first;
    }
    // What that leaves of the whole is near the identity, and is shared at the middle.
    const Matrix2cd second = first.transpose();
    const Matrix2cd middle =
        square_root(Matrix2cd(Matrix2cd(second.inverse()) * whole[f]) * Matrix2cd(first.inverse()));
    halves.push_back({middle * first, second * middle});
  }
  return halves;
}

}  // namespace twinyield
