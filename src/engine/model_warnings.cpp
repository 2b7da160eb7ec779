#include "engine/model_warnings.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cable/layout.h"
#include "cable/status.h"
#include "engine/solvable.h"
#include "engine/waveguide_modes.h"
#include "line/exact_line.h"
#include "line/weak_line.h"
#include "metrics/losses.h"
#include "section/conductor.h"
#include "text/quantity.h"

namespace twinyield {
namespace {

using Warnings = std::vector<Warning>;

void warn_of_waveguide_mode(const StudyDefinition& study, Warnings& warnings) {
  const double highest = std::ranges::max(study.evaluated_frequencies);
  if (!is_above_cutoff(highest, study)) return;
  warnings.push_back(
      {"waveguide mode",
       fmt::format("the shield's first waveguide mode starts at {}; above it, up to the study's {}, "
                   "a real cable may have notches that the model lacks",
                   hertz(cutoff_of(study), 3), hertz(highest))});
}

void warn_of_fast_edge(const StudyDefinition& study, Warnings& warnings) {
  const GaussianEdge edge{study.output.rise_time};
  if (edge.rise_time == 0 || !is_above_cutoff(edge.bandwidth(GaussianEdge::kRingsAbove), study)) return;
  warnings.push_back(
      {"fast edge",
       fmt::format(
           "a rise time of {} reaches beyond the shield's first waveguide mode, at {}, which the model "
           "leaves out",
           format_quantity(edge.rise_time, Dimension::time), hertz(cutoff_of(study), 3))});
}

void warn_of_port_impedance(const StudyDefinition& study, const PerMetre& at_top, Warnings& warnings) {
  const double differential = 2 * std::sqrt(at_top.z.dd / at_top.y.dd).real();
  const double port = study.port_impedance;
  // Above this, the value is nearer to the cable's differential impedance than to half of it.
  if (study.nominal.type == CableType::coax || port == 50 ||
      port < std::min(differential / std::numbers::sqrt2, 80.0))
    return;
  warnings.push_back(
      {"port impedance",
       fmt::format("ports.impedance is that of each single-ended port, so {0:g} ohm makes {1:g} ohm "
                   "differential, on a cable of {2:.0f} ohm; for "
                   "{0:g} ohm differential, give {3:g} ohm",
                   port, 2 * port, differential, port / 2)});
}

void warn_of_closed_forms(const StudyDefinition& study, Warnings& warnings) {
  constexpr std::string_view kAdvice = R"(; model.cross_section = "field" includes it)";
  const Cable& cable = study.nominal;
  const Layout layout = lay_out(cable);
  const Circle& wire = layout.conductors[0];
  const double neighbour =
      layout.wire_count == 2 ? wire.radius / distance(wire.centre, layout.conductors[1].centre) : 0;
  // Between two wires alone, crowding raises the loss by 1/sqrt(1 - (2r/s)^2).
  if (1 / std::sqrt(1 - square(2 * neighbour)) > 1.05) {
    warnings.push_back(
        {"proximity effect",
         fmt::format("the closed forms leave out how the wires crowd each other's current, which can move "
                     "resistance and imbalance by some percent or more{}",
                     kAdvice)});
  }
  // The crowding factors hold while the wire is many skin depths thick.
  constexpr double kLeastSkinDepths = 20;
  const double thick_above =
      2 * square(kLeastSkinDepths / wire.radius / diffusion_wavenumber(cable.wires[0].conductivity, 1));
  const bool crowded = std::abs(wire.centre) > 0.1 * layout.round_shield.radius;
  if (crowded && study.frequencies.front() < thick_above) {
    warnings.push_back(
        {"low frequency",
         fmt::format("below {} the closed forms overstate the resistance, as they leave out how crowding "
                     "fades at low frequency{}",
                     hertz(thick_above, 3), kAdvice)});
  }
  if (cable.shield.slot_width > 0 && cable.shield.thickness > 0.02 * cable.shield.slot_width) {
    warnings.push_back(
        {"slot thickness",
         fmt::format("the closed forms leave out the foil's thickness at the slot, which weakens the slot's "
                     "effect by up to a quarter{}",
                     kAdvice)});
  }
}

/// Fills a tile from frequency `first` on. Spare lanes repeat the last frequency.
PerMetreTile tile_of_frequencies(std::span<const PerMetre> line, size_t first) {
  PerMetreTile tile;
  for (size_t lane = 0; lane < kTileSize; ++lane)
    tile.set(lane, line[std::min(first + lane, line.size() - 1)]);
  return tile;
}

/// Returns how far the weak line's conversion lies from the exact one, as a share of that curve's peak.
double weak_line_error(const LinkModel& model, const Cable& cable) {
  const std::vector<PerMetre> line = model.section.solve(cable);
  const size_t count = model.study.frequencies.size();
  Tile length;
  length.fill(cable.length);
  // The peak has a floor, so that the rounding in a balanced cable does not count as an error.
  std::array<double, 2> peak{1e-6, 1e-6};
  std::array<double, 2> error{};
  for (size_t first = 0; first < count; first += kTileSize) {
    const PerMetreTile tile = tile_of_frequencies(std::span(line).first(count), first);
    std::array<ScatteringTile, 2> s;
    solve_exact_line(tile, length, model.study.port_impedance, s[0]);
    solve_weak_line(tile, length, model.study.port_impedance, s[1]);
    for (size_t lane = 0; lane < kTileSize; ++lane) {
      for (size_t end = 0; end < 2; ++end) {
        const auto converted = [&](const ScatteringTile& of) {
          return end == 0 ? of.reflected.dc.get(lane)
                          : of.through.dc.get(lane) * std::exp(-of.through_nepers[lane]);
        };
        peak[end] = std::max(peak[end], std::abs(converted(s[0])));
        error[end] = std::max(error[end], std::abs(converted(s[1]) - converted(s[0])));
      }
    }
  }
  return std::max(error[0] / peak[0], error[1] / peak[1]);
}

void warn_of_strong_conversion(const LinkModel& model, std::span<const Cable> cables, Warnings& warnings) {
  double error = 0;
  for (const Cable& cable : cables) {
    try {
      error = std::max(error, weak_line_error(model, cable));
    } catch (const UnsolvedSection&) {
      continue;
    }
  }
  if (error <= 0.05) return;
  warnings.push_back(
      {"weak line",
       fmt::format(
           R"(the conversion is too strong for the weak line, which misses the exact one by up to {:.0f} % of its peak; use model.line = "exact")",
           100 * error)});
}

}  // namespace

std::vector<std::string> texts_of(std::span<const Warning> warnings) {
  std::vector<std::string> texts(warnings.size());
  std::ranges::transform(warnings, texts.begin(), &Warning::text);
  return texts;
}

std::vector<Warning> model_warnings(const LinkModel& model, std::span<const Cable> cables) {
  const StudyDefinition& study = model.study;
  Warnings warnings;
  for (const std::string& text : study.warnings) warnings.push_back({text, text});
  warn_of_waveguide_mode(study, warnings);
  warn_of_fast_edge(study, warnings);
  const PerMetre at_top = model.section.solve(study.nominal)[study.frequencies.size() - 1];
  if (const auto beat = beating_skew(study); beat && beat->at_top >= 1)
    warnings.push_back({"beating skew", beat->advice});
  warn_of_port_impedance(study, at_top, warnings);
  if (study.section.model == SectionModel::conformal) warn_of_closed_forms(study, warnings);
  if (study.line == LineModel::weak && study.along.empty())
    warn_of_strong_conversion(model, cables, warnings);
  if (study.line == LineModel::weak && !study.along.empty())
    warnings.push_back(
        {"weak line along the cable",
         R"(model.line = "weak" is for uniform cables; one that varies along its length is solved exactly)"});
  return warnings;
}

}  // namespace twinyield
