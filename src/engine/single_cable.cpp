#include "engine/single_cable.h"

#include <fmt/format.h>

#include <cmath>

#include "engine/along/slicing.h"
#include "engine/population.h"
#include "network/touchstone/touchstone.h"
#include "text/text.h"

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
void append_scattering(const std::array<ScatteringTile, 2>& driven, size_t lane, MatrixSeries<Complex>& s) {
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

CableSolution matrices_of(const LinkModel& model, const Cable& cable, uint64_t& slices) {
  const auto wires = static_cast<size_t>(cable.wire_count());
  CableSolution solution{model.study.frequencies, {wires, {}}, {wires, {}}, {wires, {}}, {wires, {}},
                         {2 * wires, {}}};
  solve_by_slices(model, cable, [&](const SlicedTile& tile) {
    for (size_t lane = 0; lane < tile.lanes && tile.first + lane < solution.frequency.size(); ++lane) {
      const double omega = kTwoPi * solution.frequency[tile.first + lane];
      const PerMetre line = tile.mean.get(lane);
      append_parts(line.z, omega, solution.resistance, solution.inductance);
      append_parts(line.y, omega, solution.conductance, solution.capacitance);
      append_scattering(tile.driven, lane, solution.scattering);
      slices += tile.slices;
    }
  });
  return solution;
}

}  // namespace

Cable chosen_cable(const StudyDefinition& study, std::optional<uint64_t> sample) {
  if (!sample) return study.nominal;
  if (*sample >= study.sampling.samples) {
    throw InputError(
        fmt::format("there is no cable {}: the study's are numbered 0 to {}; give the --samples of its run",
                    *sample, study.sampling.samples - 1));
  }
  const Cable cable = draw_cables(study, study.sampling, *sample, 1).front();
  if (const Status status = status_of(study, cable); status != Status::ok) {
    throw InputError(fmt::format("cable {} cannot {}: {}", *sample,
                                 is_unsolved(status) ? "be solved" : "exist", describe(status)));
  }
  return cable;
}

SingleCable solve_single(const LinkModel& model, std::optional<uint64_t> sample) {
  SingleCable single;
  single.cable = chosen_cable(model.study, sample);
  single.solution = matrices_of(model, single.cable, single.slices);
  single.outcomes = std::make_unique<Batch>(model)->solve(
      std::span(&single.cable, 1), [&](size_t, const Batch::Rows& rows) {
        for (const Curve curve : model.curves)
          single.curves[static_cast<size_t>(curve)].push_back(number_at(rows[static_cast<size_t>(curve)], 0));
      });
  return single;
}

std::string name_of_cable(const StudyDefinition& study, std::optional<uint64_t> sample) {
  return fmt::format("{}: {}", printable(study.title, 1000),
                     sample ? fmt::format("cable {}", *sample) : "the nominal cable");
}

void write_cable(const std::filesystem::path& path, const StudyDefinition& study,
                 const CableSolution& solution, std::optional<uint64_t> sample) {
  Network network{solution.scattering.size, solution.frequency, {}, solution.scattering.values};
  const std::vector<double> ports(network.ports, study.port_impedance);
  for (const Mode& mode : modes_of(usual_order(network.ports)))
    network.references.push_back(reference_of(mode, ports));
  write_touchstone(path, network, name_of_cable(study, sample));
}

CableSolution solve_cable(const Study& study, std::optional<uint64_t> sample) {
  const LinkModel model(study.definition());
  uint64_t slices = 0;
  return matrices_of(model, chosen_cable(model.study, sample), slices);
}

}  // namespace twinyield
