#include <fmt/format.h>

#include "cli/commands.h"
#include "cli/format.h"
#include "cli/progress.h"
#include "cli/summary.h"
#include "io/text.h"
#include "study/quantity.h"
#include "twinyield/yield.h"

namespace twinyield::cli {
namespace {

double read_min_yield(const std::string& text) {
  try {
    const double share = parse_quantity(text, {Dimension::none});
    if (share >= 0 && share <= 1) return share;
    throw QuantityError("must be from 0 to 1, or a percentage such as 99%");
  } catch (const QuantityError& error) {
    throw InputError(fmt::format("--min-yield {} {}", printable(text), error.what()));
  }
}

std::string result_name(const Arguments& arguments) {
  if (!arguments.output.empty()) return arguments.output;
  const std::filesystem::path name =
      std::filesystem::path(arguments.file).filename().replace_extension(".h5");
  std::error_code ignored;
  if (std::filesystem::equivalent(name, arguments.file, ignored)) {
    throw InputError(fmt::format("the study comes from {}, so name the new result with -o", arguments.file));
  }
  return name.string();
}

YieldSummary run_with_progress(const Study& study, const std::string& result, const Arguments& arguments) {
  Progress progress(arguments.quiet);
  return run_yield(study, {.output = result,
                           .threads = arguments.threads,
                           .progress = [&](uint64_t done, uint64_t total) { progress.update(done, total); },
                           .notice = [&](const std::string& warning) { progress.say(warning); }});
}

}  // namespace

ExitStatus run_command(const Arguments& arguments) {
  const double min_yield = read_min_yield(arguments.min_yield.value_or("0"));
  const Study study = load_study(arguments.file, arguments.overrides);
  const std::string result = result_name(arguments);
  const YieldSummary summary = run_with_progress(study, result, arguments);
  print_summary(summary, result, arguments);
  if (summary.yield.value >= min_yield) return kDone;
  std::fflush(stdout);
  fmt::print(stderr, "the yield of {} is below --min-yield, {:.10g} %\n", percent(summary.yield.value),
             100 * min_yield);
  return kYieldTooLow;
}

}  // namespace twinyield::cli
