#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "cable/temperature.h"
#include "cli/commands.h"
#include "cli/printing.h"
#include "engine/population.h"
#include "engine/threads.h"
#include "files/pending_file.h"
#include "report/currents/files.h"
#include "report/report.h"
#include "study/size_limits.h"
#include "study/stored_run.h"
#include "text/quantity.h"
#include "text/text.h"

namespace twinyield::cli {
namespace {

double read_frequency(const std::string& text) {
  try {
    const double frequency = parse_quantity(text, {Dimension::frequency});
    if (frequency >= kLowestFrequency && frequency <= kHighestFrequency) return frequency;
    throw QuantityError("must be from 1 Hz to 1 THz");
  } catch (const QuantityError& error) {
    throw InputError(fmt::format("--frequency {} {}", printable(text), error.what()));
  }
}

std::string output_stem(const Arguments& arguments) {
  std::filesystem::path stem = arguments.output;
  if (stem.empty()) return std::filesystem::path(arguments.file).stem().string() + "-currents";
  if (stem.extension() == ".csv" || stem.extension() == ".svg" || stem.extension() == ".html")
    stem.replace_extension();
  return stem.string();
}

}  // namespace

ExitStatus currents_command(const Arguments& arguments) {
  const Study loaded = as_it_ran(load_study(arguments.file, arguments.overrides));
  const StudyDefinition& study = loaded.definition();
  study.require_coefficients();
  const bool pair = study.nominal.type == CableType::twinax;
  const CurrentProblem problem{
      with_materials_at_temperature(chosen_cable(study, arguments.sample)),
      {1, arguments.drive == "common" ? 1.0 : -1.0},
      arguments.frequency.empty() ? study.output.scalar_frequency : read_frequency(arguments.frequency),
      true};
  const std::string stem = output_stem(arguments);
  const std::array names{stem + ".svg", stem + ".csv", stem + "-impedance.csv", stem + ".html"};
  const std::array signatures{kPictureSignature, kDensityHeading, kImpedanceHeading, kReportSignature};
  for (size_t i = 0; i < names.size(); ++i) require_own_file(names[i], signatures[i]);

  const std::vector<ModelCurrents> models = by_every_model(problem);
  const std::string title = fmt::format("{}, 1 A{} at {}", printable(study.title),
                                        pair ? " " + arguments.drive : "", hertz(problem.frequency));
  std::vector<std::vector<PartImpedance>> impedances;
  with_threads(arguments.threads,
               [&] { impedances = impedances_over(problem, study.frequencies, for_each_in_parallel); });
  const std::string picture = picture_of(problem.cable, models.back(), title);
  const std::array texts{picture, density_table(models), impedance_table(study.frequencies, impedances),
                         currents_page(models, picture, title)};
  for (size_t i = 0; i < names.size(); ++i) replace_own_file(names[i], texts[i], signatures[i]);

  Json json{{"frequency", problem.frequency}, {"files", names}, {"impedances", Json::object()}};
  TextRows rows{{"model", "part", "R in ohm/m", "L in nH/m"}};
  for (const auto& [model, part, resistance, inductance] : impedances_of(problem, models)) {
    json["impedances"][std::string(model)][part] = {{"R", resistance}, {"L", inductance}};
    rows.push_back({std::string(model), part, fmt::format("{:.5g}", resistance),
                    fmt::format("{:.5g}", inductance * 1e9)});
  }
  if (arguments.json) {
    print_json(json);
  } else {
    Presentation out(title);
    out.table(rows, 2);
    out.say(fmt::format("Wrote {}", fmt::join(names, ", ")));
    print(out);
  }
  print_warnings(study.warnings, arguments.quiet);
  if (problem.cable.shield.slot_width > 0)
    print_warnings({"the slot is taken as closed here; `solve` includes it"}, arguments.quiet);
  return kDone;
}

}  // namespace twinyield::cli
