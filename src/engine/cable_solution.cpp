#include "engine/cable_solution.h"

#include <cmath>

namespace twinyield {
namespace {

void append_parts(const Modal<Complex>& matrix, double omega, MatrixSeries<double>& real,
                  MatrixSeries<double>& per_omega) {
  const std::array<Complex, 4> wires{matrix.x11(), matrix.x12(), matrix.x12(), matrix.x22()};
  for (const Complex value : std::span(wires).first(real.size * real.size)) {
    real.values.push_back(value.real());
    per_omega.values.push_back(value.imag() / omega);
  }
}

}  // namespace

// Port p is mode p / 2 at end p % 2. Each end's columns come from driving the link at that end.
void append_scattering(const std::array<ScatteringTile, 2>& driven, size_t lane, MatrixSeries<Complex>& s) {
  const std::array fading{std::exp(-driven[0].through_nepers[lane]),
                          std::exp(-driven[1].through_nepers[lane])};
  for (size_t row = 0; row < s.size; ++row) {
    for (size_t column = 0; column < s.size; ++column) {
      const ScatteringTile& link = driven[column % 2];
      const bool same_end = row % 2 == column % 2;
      const Modal<ComplexTile>& block = same_end ? link.reflected : link.through;
      const ComplexTile& from_common = same_end ? link.reflected_from_common : link.through_from_common;
      const ComplexTile& entry =
          column < 2 ? (row < 2 ? block.dd : block.dc) : (row < 2 ? from_common : block.cc);
      s.values.push_back(entry.get(lane) * (same_end ? 1 : fading[column % 2]));
    }
  }
}

CableSolution empty_solution(const StudyDefinition& study) {
  const auto wires = static_cast<size_t>(study.nominal.wire_count());
  return {study.frequencies, {wires, {}}, {wires, {}}, {wires, {}}, {wires, {}}, {2 * wires, {}}};
}

size_t append_tile(const SlicedTile& tile, CableSolution& solution) {
  size_t lane = 0;
  for (; lane < tile.lanes && tile.first + lane < solution.frequency.size(); ++lane) {
    const double omega = kTwoPi * solution.frequency[tile.first + lane];
    const PerMetre line = tile.mean.get(lane);
    append_parts(line.z, omega, solution.resistance, solution.inductance);
    append_parts(line.y, omega, solution.conductance, solution.capacitance);
    append_scattering(tile.driven, lane, solution.scattering);
  }
  return lane;
}

}  // namespace twinyield
