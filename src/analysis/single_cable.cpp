#include "analysis/single_cable.h"

#include <fmt/format.h>

#include <cmath>

#include "analysis/population.h"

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

/// Port p is mode p / 2 at end p % 2. Each end's columns come from driving the link at that end.
void append_scattering(const StudyDefinition& study, const ScatteringTile& cable, size_t frequency,
                       MatrixSeries<Complex>& s) {
  const size_t lane = frequency % kTileSize;
  const std::array<Fixture, 2> fixtures =
      study.fixtures.empty() ? std::array<Fixture, 2>{} : study.fixtures[frequency];
  std::array<ScatteringTile, 2> driven{cable, cable};
  for (size_t end = 0; end < 2; ++end) add_fixtures(fixtures[end], fixtures[1 - end], driven[end]);
  for (size_t row = 0; row < s.size; ++row) {
    for (size_t column = 0; column < s.size; ++column) {
      const ScatteringTile& link = driven[column % 2];
      const bool same_end = row % 2 == column % 2;
      const Modal<ComplexTile>& block = same_end ? link.reflected : link.through;
      const ComplexTile& from_common = same_end ? link.reflected_from_common : link.through_from_common;
      const ComplexTile& entry =
          column < 2 ? (row < 2 ? block.dd : block.dc) : (row < 2 ? from_common : block.cc);
      s.values.push_back(entry.get(lane) * (same_end ? 1 : std::exp(-link.through_nepers[lane])));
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
  const auto on_grid = std::span(line).first(count);
  ScatteringTile scattering{};
  for (size_t f = 0; f < count; ++f) {
    if (f % kTileSize == 0) model.solve_line(tile_of_frequencies(on_grid, f), length, scattering);
    const double omega = kTwoPi * solution.frequency[f];
    append_parts(line[f].z, omega, solution.resistance, solution.inductance);
    append_parts(line[f].y, omega, solution.conductance, solution.capacitance);
    append_scattering(model.study, scattering, f, solution.scattering);
  }
  return solution;
}

}  // namespace

PerMetreTile tile_of_frequencies(std::span<const PerMetre> line, size_t first) {
  PerMetreTile tile;
  for (size_t lane = 0; lane < kTileSize; ++lane)
    tile.set(lane, line[std::min(first + lane, line.size() - 1)]);
  return tile;
}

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
