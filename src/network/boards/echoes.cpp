// The sweep leaves the impulses' content above its band open. Iteratively reweighted least squares settles
// that by putting it where the echoes are (FOCUSS; Gorodnitsky and Rao 1997, IEEE Trans. Signal Process. 45,
// 600).
#include "network/boards/echoes.h"

#include <Eigen/Cholesky>
#include <cmath>

#include "network/mode_blocks.h"

namespace twinyield {
namespace {

/// Impulses per period of the highest frequency. Two would force the spectrum to be real there.
constexpr double kImpulsesPerPeriod = 3;
constexpr int kReweightings = 4;
/// No calibration is better than this.
constexpr double kLeastMisfit = 1e-4;
/// Where no echo is expected, an impulse may still have so many times the variance that noise gives it. The
/// faint tails of a lossy line then shrink by under 1 %.
constexpr double kQuietOverNoise = 300;

/// Calls `use` with each impulse's place and its phasor at one frequency.
void for_each_phasor(double frequency, const Eigen::VectorXd& times, const auto& use) {
  const Complex turn = std::polar(1.0, -kTwoPi * frequency * (times[1] - times[0]));
  Complex phasor = std::polar(1.0, -kTwoPi * frequency * times[0]);
  for (Eigen::Index n = 0; n < times.size(); ++n, phasor *= turn) use(n, phasor);
}

/// Returns the power of the impulses about each one, over the width of a resolved echo.
Eigen::VectorXd power_about(const Eigen::MatrixXd& impulses) {
  const Eigen::VectorXd own = impulses.rowwise().squaredNorm();
  Eigen::VectorXd power = own;
  for (Eigen::Index n = 0; n < own.size(); ++n) {
    const Eigen::Index first = std::max<Eigen::Index>(n - 2, 0);
    power[n] = own.segment(first, std::min(n + 3, own.size()) - first).mean();
  }
  return power;
}

}  // namespace

Eigen::MatrixXcd reflections_of(const Response& link) {
  Eigen::MatrixXcd columns(link.frequencies.size(), kReflections);
  for (Eigen::Index f = 0; f < columns.rows(); ++f) {
    for (const Eigen::Index end : {0, 1}) {
      const Eigen::Matrix2cd own = block_of_modes(link, f, end, end);
      for (const auto& [element, row, column] : kElementsOfEnd)
        columns(f, 3 * end + element) = (own(row, column) + own(column, row)) / 2.0;
    }
  }
  return columns;
}

double Echoes::count(double highest, double first, double last) {
  return std::ceil((last - first) * kImpulsesPerPeriod * highest) + 1;
}

Echoes::Echoes(std::span<const double> at, const Eigen::MatrixXcd& spectra, Eigen::Index measured,
               double first, double last)
    : frequencies(at.begin(), at.end()),
      times(
          Eigen::VectorXd::LinSpaced(static_cast<Eigen::Index>(count(at.back(), first, last)), first, last)) {
  const Eigen::Index size = times.size();
  const Eigen::Index points = spectra.rows();
  // The normal matrix is Toeplitz. Each point weighs as the band that it stands for.
  Eigen::VectorXd by_lag = Eigen::VectorXd::Zero(size);
  Eigen::MatrixXd matched = Eigen::MatrixXd::Zero(size, spectra.cols());
  for (Eigen::Index f = 0; f < points; ++f) {
    const Eigen::Index below = std::max<Eigen::Index>(f - 1, 0), above = std::min(f + 1, points - 1);
    const double weight = (at[above] - at[below]) / static_cast<double>(above - below) / at.back();
    const Complex back = std::polar(weight, kTwoPi * at[f] * first);
    for_each_phasor(at[f], times, [&](Eigen::Index n, Complex phasor) {
      by_lag[n] += (back * phasor).real();
      for (Eigen::Index c = 0; c < spectra.cols(); ++c)
        matched(n, c) +=
            weight * (phasor.real() * spectra(f, c).real() + phasor.imag() * spectra(f, c).imag());
    });
  }
  Eigen::VectorXd ridge = Eigen::VectorXd::Constant(size, 1e-3);
  Eigen::MatrixXd normal(size, size);
  for (int round = 0; round <= kReweightings; ++round) {
    for (Eigen::Index n = 0; n < size; ++n) normal.col(n).tail(size - n) = by_lag.head(size - n);
    normal.diagonal() += ridge;
    impulses = normal.llt().solve(matched);
    const Eigen::MatrixXcd misfit = (spectra_under(Eigen::VectorXd::Ones(size)) - spectra).leftCols(measured);
    const double noise = (misfit.squaredNorm() / static_cast<double>(misfit.size()) + square(kLeastMisfit)) /
                         static_cast<double>(points);
    ridge = noise / (power_about(impulses.leftCols(measured)).array() + kQuietOverNoise * noise);
  }
}

Eigen::VectorXd Echoes::gate(double time, double width) const {
  return times.unaryExpr(
      [&](double own) { return std::erfc((own - time) / (std::numbers::sqrt2 * width)) / 2; });
}

Eigen::RowVectorXd Echoes::steps_at(double time, double width) const {
  return gate(time, width).transpose().lazyProduct(impulses);
}

Eigen::MatrixXcd Echoes::spectra_under(const Eigen::VectorXd& gate) const {
  Eigen::MatrixXcd spectra(frequencies.size(), impulses.cols());
  std::vector<Complex> gated(times.size());
  for (Eigen::Index f = 0; f < spectra.rows(); ++f) {
    for_each_phasor(frequencies[f], times,
                    [&](Eigen::Index n, Complex phasor) { gated[n] = gate[n] * phasor; });
    for (Eigen::Index c = 0; c < spectra.cols(); ++c) {
      Complex sum = 0;
      for (Eigen::Index n = 0; n < times.size(); ++n) sum += impulses(n, c) * gated[n];
      spectra(f, c) = sum;
    }
  }
  return spectra;
}

}  // namespace twinyield
