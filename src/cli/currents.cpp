#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "cli/commands.h"
#include "cli/current_picture.h"
#include "cli/format.h"
#include "engine/single_cable.h"
#include "engine/threads.h"
#include "files/pending_file.h"
#include "study/quantity.h"
#include "study/size_limits.h"
#include "text/text.h"

namespace twinyield::cli {
namespace {

constexpr std::string_view kDensityHeading =
    "model,conductor,x (m),y (m),depth (m),area (m2),conductivity (S/m),J_re (A/m2),J_im (A/m2),J_abs "
    "(A/m2)\n";
constexpr std::string_view kImpedanceHeading = "model,part,frequency (Hz),R (ohm/m),L (H/m)\n";

double read_frequency(const std::string& text) {
  try {
    const double frequency = parse_quantity(text, {Dimension::frequency});
    if (frequency >= kLowestFrequency && frequency <= kHighestFrequency) return frequency;
    throw QuantityError("must be from 1 Hz to 1 THz");
  } catch (const QuantityError& error) {
    throw InputError(fmt::format("--frequency {} {}", printable(text), error.what()));
  }
}

std::vector<ModelCurrents> by_every_model(const CurrentProblem& problem) {
  std::vector<ModelCurrents> models;
  for (const CurrentModel model : current_models_for(problem.cable))
    models.push_back({model, solve_currents(problem, model)});
  return models;
}

struct Impedance {
  std::string_view model;
  std::string part;
  double resistance;
  double inductance;
};

std::vector<Impedance> impedances_of(const CurrentProblem& problem, std::span<const ModelCurrents> models) {
  std::vector<Impedance> found;
  const auto add = [&](std::string_view model, const std::string& part, Complex z) {
    found.push_back({model, part, z.real(), z.imag() / (kTwoPi * problem.frequency)});
  };
  for (const auto& [model, conductors] : models) {
    for (const ConductorCurrents& conductor : conductors)
      add(name_of(model), conductor.name, conductor.impedance);
  }
  const ShieldImpedances shield = shield_impedances(problem.cable, problem.frequency);
  add("tube", "shield_inner", shield.inner);
  add("tube", "shield_outer", shield.outer);
  add("tube", "shield_transfer", shield.transfer);
  return found;
}

std::string density_table(std::span<const ModelCurrents> models) {
  std::string text(kDensityHeading);
  for (const auto& [model, conductors] : models) {
    for (const ConductorCurrents& conductor : conductors) {
      for (const Cell& cell : conductor.cells) {
        const std::array numbers{
            cell.position.real(), cell.position.imag(), cell.depth,          cell.area,
            cell.conductivity,    cell.density.real(),  cell.density.imag(), std::abs(cell.density)};
        text += fmt::format("{},{},{:.9g}\n", name_of(model), conductor.name, fmt::join(numbers, ","));
      }
    }
  }
  return text;
}

std::string impedance_table(const CurrentProblem& problem, std::span<const double> frequencies, int threads) {
  std::vector<std::string> rows(frequencies.size());
  with_threads(threads, [&] {
    for_each_in_parallel(rows.size(), [&](size_t f) {
      const CurrentProblem here{problem.cable, problem.drive, frequencies[f], false};
      for (const auto& [model, part, resistance, inductance] : impedances_of(here, by_every_model(here))) {
        rows[f] +=
            fmt::format("{},{},{},{:.9g},{:.9g}\n", model, part, frequencies[f], resistance, inductance);
      }
    });
  });
  return fmt::format("{}{}", kImpedanceHeading, fmt::join(rows, ""));
}

std::string output_stem(const Arguments& arguments) {
  std::filesystem::path stem = arguments.output;
  if (stem.empty()) return std::filesystem::path(arguments.file).stem().string() + "-currents";
  if (stem.extension() == ".csv" || stem.extension() == ".svg") stem.replace_extension();
  return stem.string();
}

}  // namespace

ExitStatus currents_command(const Arguments& arguments) {
  const Study loaded = load_study(arguments.file, arguments.overrides);
  const StudyDefinition& study = loaded.definition();
  const bool pair = study.nominal.type == CableType::twinax;
  const CurrentProblem problem{
      chosen_cable(study, arguments.sample),
      {1, arguments.drive == "common" ? 1.0 : -1.0},
      arguments.frequency.empty() ? study.output.scalar_frequency : read_frequency(arguments.frequency),
      true};
  const std::string stem = output_stem(arguments);
  const std::array names{stem + ".svg", stem + ".csv", stem + "-impedance.csv"};
  const std::array signatures{kPictureSignature, kDensityHeading, kImpedanceHeading};
  for (size_t i = 0; i < names.size(); ++i) require_own_file(names[i], signatures[i]);

  const std::vector<ModelCurrents> models = by_every_model(problem);
  const std::string title = fmt::format("{}, 1 A{} at {}", printable(study.title),
                                        pair ? " " + arguments.drive : "", hertz(problem.frequency));
  const std::array texts{picture_of(models, title), density_table(models),
                         impedance_table(problem, study.frequencies, arguments.threads)};
  for (size_t i = 0; i < names.size(); ++i) replace_own_file(names[i], texts[i], signatures[i]);

  Json json{{"frequency", problem.frequency}, {"files", names}, {"impedances", Json::object()}};
  std::vector<std::vector<std::string>> rows{{"model", "part", "R in ohm/m", "L in nH/m"}};
  for (const auto& [model, part, resistance, inductance] : impedances_of(problem, models)) {
    json["impedances"][std::string(model)][part] = {{"R", resistance}, {"L", inductance}};
    rows.push_back({std::string(model), part, fmt::format("{:.5g}", resistance),
                    fmt::format("{:.5g}", inductance * 1e9)});
  }
  if (arguments.json) {
    print_json(json);
  } else {
    fmt::print("{}\n", title);
    print_table(rows, 2);
    fmt::print("\nWrote {}\n", fmt::join(names, ", "));
  }
  print_warnings(study.warnings, arguments.quiet);
  if (problem.cable.shield.slot_width > 0)
    print_warnings({"the slot is taken as closed here; `solve` includes it"}, arguments.quiet);
  return kDone;
}

}  // namespace twinyield::cli
