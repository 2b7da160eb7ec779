// These commands end by writing a new study, beside the result of its run.
#include <fmt/format.h>

#include <cmath>
#include <functional>
#include "analyses/allocation/allocate.h"
#include "analyses/centring/centre.h"
#include "analyses/fitting/fit.h"
#include "cli/job.h"
#include "cli/progress.h"
#include "files/pending_file.h"
#include "study/definition.h"
#include "text/quantity.h"
#include "text/text.h"

namespace twinyield::cli {
namespace {

struct StudyCommand {
  std::string_view name;
  std::string ending;        ///< The result's name ends so by default.
  std::string_view counted;  ///< The progress bar counts these.
  std::string remark;        ///< This goes into the new study's first line.
};

ExitStatus write_new_study(const Arguments& arguments, const StudyCommand& command,
                           const std::function<FindingsWithStudy(const YieldOptions&)>& analyse) {
  const std::string signature = fmt::format("# Written by twinyield {}", command.name);
  const std::filesystem::path given = output_name(arguments, command.ending);
  const auto with_extension = [&](const char* extension) {
    return std::filesystem::path(given).replace_extension(extension);
  };
  const std::filesystem::path result = given.extension() == ".toml" ? with_extension(".h5") : given;
  Arguments named = arguments;
  if (named.new_study.empty()) named.new_study = with_extension(".toml");
  std::error_code ignored;
  if (std::filesystem::equivalent(named.new_study, arguments.file, ignored))
    throw InputError("the new study would replace " + arguments.file + "; name it with --study-output");
  require_report_name_free(result, arguments);
  // The new study's name is claimed first, so that no long search ends in a refusal.
  require_own_file(named.new_study, signature);
  PendingFile study_file(named.new_study);
  const FindingsWithStudy found = [&] {
    YieldOptions options{.output = result, .threads = arguments.threads};
    Progress progress(arguments.quiet, command.counted);
    progress.follow(options);
    return analyse(options);
  }();
  require_own_file(named.new_study, signature);
  study_file.commit(fmt::format("{}{}. Delete this line to keep it from being replaced.\n{}", signature,
                                command.remark, found.study.text()));
  return print_findings(found.findings, result, named);
}

/// The noise may be an amplitude, as 3e-4, or a level, as -70 dB.
std::optional<double> read_noise(const std::string& text) {
  if (text.empty()) return std::nullopt;
  try {
    const bool is_level = lower_case(trim(text)).ends_with("db");
    const double noise = is_level ? std::pow(10, -std::abs(parse_quantity(text, {Dimension::loss})) / 20)
                                  : parse_quantity(text, {Dimension::none});
    if (noise >= 1e-7 && noise <= 0.1) return noise;
    throw QuantityError("must be from 1e-7 to 0.1, or from -140 dB to -20 dB");
  } catch (const QuantityError& error) {
    throw InputError(fmt::format("--noise {} {}", printable(text), error.what()));
  }
}

}  // namespace

ExitStatus allocate_command(const Arguments& arguments) {
  const Study study = load_study(arguments.file, arguments.overrides);
  const std::string remark =
      fmt::format(", for a yield of {:.10g} %", 100 * study.definition().allocation.yield);
  return write_new_study(arguments, {"allocate", "-allocated.h5", "cables", remark},
                         [&](const YieldOptions& options) { return allocate(study, options); });
}

ExitStatus centre_command(const Arguments& arguments) {
  const Study study = load_study(arguments.file, arguments.overrides);
  return write_new_study(arguments, {"centre", "-centred.h5", "cables", ""},
                         [&](const YieldOptions& options) { return centre(study, options); });
}

ExitStatus fit_command(const Arguments& arguments) {
  const FitRequest request{
      arguments.files, {arguments.ports, arguments.mixed_mode}, read_noise(arguments.noise)};
  const Study study = load_study(arguments.file, arguments.overrides);
  return write_new_study(arguments, {"fit", "-fitted.h5", "solved", ""},
                         [&](const YieldOptions& options) { return fit(study, request, options); });
}

}  // namespace twinyield::cli
