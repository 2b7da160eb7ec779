#include "report/report.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "analysis/comparison.h"
#include "cli/format.h"
#include "cli/job.h"
#include "cli/ports.h"
#include "twinyield/result.h"

namespace twinyield::cli {
namespace {

std::vector<MeasuredCurves> measured_curves(const Arguments& arguments) {
  std::vector<MeasuredCurves> cables;
  if (arguments.files.empty()) return cables;
  // Only a run has bands to lay them over.
  read_summary(arguments.file);
  const Study study = load_study(arguments.file);
  for (const std::string& name : arguments.files) {
    const Touchstone file = read_touchstone(name);
    const Network mixed = as_measured_cable(file, study.definition(), arguments.ports).mixed;
    if (mixed.frequencies.back() < study.definition().frequencies.front() ||
        mixed.frequencies.front() > study.definition().frequencies.back())
      throw InputError(name + " reaches none of the result's frequencies");
    MeasuredCurves& cable =
        cables.emplace_back(MeasuredCurves{std::filesystem::path(name).filename(), mixed.frequencies, {}});
    for (const CurveMetric* metric : study.definition().output.metrics)
      cable.by_metric[std::string(metric->name)] = losses_of(mixed, *metric);
    print_warnings(file.warnings, arguments.quiet);
  }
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
