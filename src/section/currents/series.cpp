// The multipole method solves round wires in a round tube exactly. Outside the metals the vector potential is
// a sum of multipoles on each wire and of regular harmonics about the tube's centre. Each metal reflects each
// harmonic according to its logarithmic derivative there, as conductor.h gives it.
#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "section/currents/models.h"
#include "section/currents/round_metal.h"
#include "section/field/drawing.h"

namespace twinyield {
namespace {

using Eigen::Index;
using Eigen::MatrixXcd;

/// In the result, row n + highest and column m + highest hold harmonic n on `target` of harmonic m of
/// `source`. That is a multipole, or a line current for m = 0; or if `regular`, a power of the distance. Each
/// is 1 on its own circle.
MatrixXcd transfer(const Circle& source, bool regular, const Circle& target, int highest) {
  const Index size = 2 * Index{highest} + 1;
  const Index samples = 2 * size;
  MatrixXcd values(samples, size);
  MatrixXcd analysis(size, samples);
  for (Index k = 0; k < samples; ++k) {
    const Complex radial = std::polar(1.0, kTwoPi * static_cast<double>(k) / static_cast<double>(samples));
    const Complex w = (target.centre + target.radius * radial - source.centre) / source.radius;
    const Complex step = regular ? w : w / std::norm(w);
    values(k, highest) = regular ? 0 : -std::log(std::abs(w));
    analysis(highest, k) = 1 / static_cast<double>(samples);
    Complex power = 1;
    for (int n = 1; n <= highest; ++n) {
      power *= step;
      values(k, highest + n) = power;
      values(k, highest - n) = std::conj(power);
      analysis(highest + n, k) = analysis(highest + n - 1, k) * std::conj(radial);
      analysis(highest - n, k) = std::conj(analysis(highest + n, k));
    }
  }
  return analysis * values;
}

int harmonics_needed(const Cable& cable, const Layout& layout) {
  const Drawing drawing = draw(cable);
  double ratio = 0.2;
  for (const RoundConductor& wire : drawing.round_conductors) {
    const double off_centre =
        distance(wire.circle.centre, layout.round_shield.centre) + wire.crowding * wire.circle.radius;
    ratio = std::max({ratio, wire.crowding, off_centre / layout.round_shield.radius});
  }
  return static_cast<int>(std::min(-14 / std::log(ratio), 100.0));
}

}  // namespace

std::vector<ConductorCurrents> currents_by_series(const CurrentProblem& problem) {
  const Cable& cable = problem.cable;
  const double f = problem.frequency;
  const Layout layout = lay_out(cable);
  const size_t tube = layout.wire_count;
  const int highest = harmonics_needed(cable, layout);
  const Index size = 2 * Index{highest} + 1;
  const auto circle = [&](size_t i) { return i == tube ? layout.round_shield : layout.conductors[i]; };
  const auto first = [&](size_t i) { return size * static_cast<Index>(i); };

  // In units of mu0/2pi, what each metal sends out is its reflection of what arrives, plus its own current.
  MatrixXcd arriving = MatrixXcd::Zero(first(tube + 1), first(tube + 1));
  Eigen::VectorXcd reflection = Eigen::VectorXcd::Zero(arriving.rows());
  Eigen::VectorXcd passed_in = reflection;
  Eigen::VectorXcd own = reflection;
  for (size_t i = 0; i <= tube; ++i) {
    for (size_t j = 0; j <= tube; ++j) {
      if (j != i)
        arriving.block(first(i), first(j), size, size) = transfer(circle(j), j == tube, circle(i), highest);
    }
    const double radius = circle(i).radius;
    const std::vector<Complex> excess =
        i == tube ? tube_from_outside(cable.shield, radius, radius, f, highest).excess_log_derivatives
                  : excess_log_derivatives(Rod::of(cable.wires[i]), f, highest);
    for (int n = -highest; n <= highest; ++n) {
      if (n == 0) continue;
      const double twice = 2 * std::abs(n);
      passed_in(first(i) + highest + n) =
          i == tube ? -twice / excess[std::abs(n)] : twice / (twice + excess[std::abs(n)]);
      reflection(first(i) + highest + n) = passed_in(first(i) + highest + n) - 1.0;
    }
    if (i < tube) own(first(i) + highest) = problem.drive[i];
  }
  const MatrixXcd system =
      MatrixXcd::Identity(arriving.rows(), arriving.cols()) - reflection.asDiagonal() * arriving;
  const Eigen::VectorXcd potential =
      passed_in.cwiseProduct(arriving.lazyProduct(Eigen::VectorXcd(system.partialPivLu().solve(own))));

  std::vector<ConductorCurrents> conductors;
  for (size_t i = 0; i <= tube; ++i) {
    SurfaceField field(highest);
    for (int n = -highest; n <= highest; ++n)
      field.at(n) = -kJ * f * kMu0 * potential(first(i) + highest + n);
    if (i == tube) {
      field.at(0) = -own.sum() * shield_impedances(cable, f).inner;
      conductors.push_back(tube_currents(circle(i), field, problem));
    } else {
      field.at(0) = problem.drive[i] * rod_impedance(Rod::of(cable.wires[i]), f);
      conductors.push_back(
          rod_currents(wire_name(i), Rod::of(cable.wires[i]), circle(i).centre, field, problem));
    }
  }
  return conductors;
}

}  // namespace twinyield
