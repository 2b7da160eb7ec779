#include "analysis/single_cable.h"

#include <fmt/format.h>

#include <cmath>

#include "analysis/population.h"
#include "line/exact_line.h"

namespace twinyield {
namespace {

Cable chosen_cable(const StudyDefinition& study, std::optional<uint64_t> sample) {
  Cable cable = study.nominal;
  if (!sample) return cable;
  if (*sample >= study.sampling.samples) {
    throw InputError(
        fmt::format("there is no cable {}: the study's are numbered 0 to {}; give the --samples of its run",
                    *sample, study.sampling.samples - 1));
  }
  draw_cables(study, study.sampling, *sample, std::span(&cable, 1));
  if (const Status status = status_of(study, cable); status != Status::ok) {
    throw InputError(fmt::format("cable {} cannot exist: {}", *sample, describe(status)));
  }
  return cable;
}

void append_parts(const Modal<Complex>& matrix, double omega, MatrixSeries<double>& real,
                  MatrixSeries<double>& per_omega) {
  const std::array<Complex, 4> wires{matrix.x11(), matrix.x12(), matrix.x12(), matrix.x22()};
  for (const Complex value : std::span(wires).first(real.size * real.size)) {
    real.values.push_back(value.real());
    per_omega.values.push_back(value.imag() / omega);
  }
}

/// Port p is mode p / 2 at end p % 2. A uniform line is the same from both ends.
void append_scattering(const ScatteringTile& tile, size_t lane, MatrixSeries<Complex>& s) {
  const double scale = std::exp(-tile.through_nepers[lane]);
  for (size_t row = 0; row < s.size; ++row) {
    for (size_t column = 0; column < s.size; ++column) {
      const int entry = row / 2 == column / 2 ? static_cast<int>(row / 2) : 2;
      s.values.push_back(row % 2 == column % 2 ? tile.reflected[entry].get(lane)
                                               : scale * tile.through[entry].get(lane));
    }
  }
}

CableSolution matrices_of(const LinkModel& model, const Cable& cable) {
  const std::vector<PerMetre> line = model.section.solve(cable);
  const auto wires = static_cast<size_t>(cable.wire_count());
  CableSolution solution{model.study.frequencies, {wires, {}}, {wires, {}}, {wires, {}}, {wires, {}},
                         {2 * wires, {}}};
  const size_t count = solution.frequency.size();
  Tile length;
  length.fill(cable.length);
  PerMetreTile tile;
  ScatteringTile scattering;
  for (size_t f = 0; f < count; ++f) {
    if (f % kTileSize == 0) {
      for (size_t lane = 0; lane < kTileSize; ++lane) tile.set(lane, line[std::min(f + lane, count - 1)]);
      solve_exact_line(tile, length, model.study.port_impedance, scattering);
    }
    const double omega = kTwoPi * solution.frequency[f];
    append_parts(line[f].z, omega, solution.resistance, solution.inductance);
    append_parts(line[f].y, omega, solution.conductance, solution.capacitance);
    append_scattering(scattering, f % kTileSize, solution.scattering);
  }
  return solution;
}

}  // namespace

SingleCable solve_single(const LinkModel& model, std::optional<uint64_t> sample) {
  SingleCable single;
  single.cable = chosen_cable(model.study, sample);
  single.solution = matrices_of(model, single.cable);
  single.outcomes = std::make_unique<Batch>(model)->solve(
      std::span(&single.cable, 1), [&](size_t, const Batch::Rows& rows) {
        for (const Loss loss : model.losses)
          single.losses[static_cast<size_t>(loss)].push_back(rows[static_cast<size_t>(loss)][0]);
      });
  return single;
}

CableSolution solve_cable(const Study& study, std::optional<uint64_t> sample) {
  const LinkModel model(study.definition());
  return matrices_of(model, chosen_cable(model.study, sample));
}

}  // namespace twinyield
