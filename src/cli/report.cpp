#include "report/report.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "analyses/comparison/measured_cable.h"
#include "cli/commands.h"
#include "cli/format.h"
#include "cli/job.h"
#include "text/shell.h"
#include "twinyield/result.h"

namespace twinyield::cli {
namespace {

std::vector<MeasuredCurves> measured_curves(const Arguments& arguments) {
  std::vector<MeasuredCurves> cables;
  if (arguments.files.empty()) return cables;
  // Only a run has bands to lay the measurements over, so this refuses any other kind of result.
  read_summary(arguments.file);
  const Study study = load_study(arguments.file);
  std::vector<std::string> warnings;
  for (const std::string& name : arguments.files) {
    const MeasuredCable measured =
        measure_cable(name, arguments.file, study.definition(), {arguments.ports, arguments.mixed_mode});

    MeasuredCurves& cable = cables.emplace_back();
    cable.name = std::filesystem::path(name).filename();
    cable.verdict = name_of(measured.comparison.verdict());
    for (const auto& [metric, curve] : measured.comparison.curves)
      cable.by_metric[metric] = {curve.positions, curve.values};
    for (const LimitComparison& limit : measured.comparison.limits)
      cable.margins.push_back({limit.margin, limit.position});
    add_warnings(measured, warnings);
  }
  print_warnings(warnings, arguments.quiet);
  return cables;
}

}  // namespace

ExitStatus report_command(const Arguments& arguments) {
  const std::string page = arguments.output.empty() ? report_name(arguments.file) : arguments.output;
  write_report(arguments.file, shell_word(std::filesystem::path(arguments.file).filename()),
               measured_curves(arguments), page);
  arguments.json ? print_json({{"report", page}}) : fmt::print("Report: {}\n", page);
  return kDone;
}

}  // namespace twinyield::cli
