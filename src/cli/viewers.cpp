// The commands that show a stored result, alone or beside measured cables.
#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "analyses/comparison/measured_set.h"
#include "cli/job.h"
#include "cli/printing.h"
#include "report/report.h"

namespace twinyield::cli {

ExitStatus report_command(const Arguments& arguments) {
  if (arguments.data_sheet) {
    const std::string page = output_name(arguments, "-data-sheet.html");
    print_warnings(write_data_sheet(arguments.file, page), arguments.quiet);
    arguments.json ? print_json({{"report", page}}) : fmt::print("Data sheet: {}\n", page);
    return kDone;
  }
  const std::string page = arguments.output.empty() ? report_name(arguments.file) : arguments.output;
  std::optional<MeasuredSet> measured;
  if (shows_measured(arguments.file, arguments))
    print_warnings(measured.emplace(arguments.file, arguments, true).warnings, arguments.quiet);
  write_report(arguments.file, measured ? &*measured : nullptr, page);
  arguments.json ? print_json({{"report", page}}) : fmt::print("Report: {}\n", page);
  return kDone;
}

ExitStatus show_command(const Arguments& arguments) {
  if (!arguments.print_study) return print_result(arguments.file, arguments);
  fmt::print("{}", read_study_text(arguments.file));
  return kDone;
}

ExitStatus compare_command(const Arguments& arguments) {
  const MeasuredSet measured(arguments.file, arguments);
  std::vector<std::string> warnings = measured.warnings;
  if (arguments.json) {
    print_json(measured.as_json());
  } else {
    // The verdicts say these already.
    std::erase_if(warnings, [&](const std::string& warning) {
      return warning.starts_with("limit.") ||
             std::ranges::count(measured.cables, warning, &MeasuredCable::fault) > 0;
    });
    Presentation out(measured.study.title());
    measured.present_verdicts(out);
    arguments.details || measured.cables.size() == 1
        ? measured.present_details(out)
        : out.say("Add --details for each file's metrics, and for what was assumed of it.");
    print(out);
  }
  print_warnings(warnings, arguments.quiet);
  return kDone;
}

}  // namespace twinyield::cli
