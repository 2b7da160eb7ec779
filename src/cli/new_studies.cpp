// These commands end by writing a new study, beside the result of its run.
#include <functional>

#include "analyses/allocation/allocate.h"
#include "analyses/centring/centre.h"
#include "analyses/fitting/fit.h"
#include "analyses/new_study_file.h"
#include "cli/job.h"
#include "cli/progress.h"

namespace twinyield::cli {
namespace {

/// `ending` is that of the result's name, unless the user gives one.
ExitStatus write_new_study(const Arguments& arguments, ResultKind kind, const std::string& ending,
                           const std::function<FindingsWithStudy(const Study&, const JobOptions&)>& analyse) {
  const Study study = load_study(arguments.file, arguments.overrides);
  const std::filesystem::path given = output_name(arguments, ending);
  const auto with_extension = [&](const char* extension) {
    return std::filesystem::path(given).replace_extension(extension);
  };
  const std::filesystem::path result = given.extension() == ".toml" ? with_extension(".h5") : given;
  Arguments named = arguments;
  if (named.new_study.empty()) named.new_study = with_extension(".toml");
  require_report_name_free(result, arguments);
  NewStudyFile study_file(named.new_study, kind, study);
  const FindingsWithStudy found = [&] {
    YieldOptions options{.output = result, .threads = arguments.threads};
    Progress progress(arguments.quiet, kind == ResultKind::fit ? "solved" : "cables");
    progress.follow(options);
    return analyse(study, {options});
  }();
  found.study ? study_file.commit(*found.study) : named.new_study.clear();
  return print_findings(found.findings, result, named);
}

}  // namespace

ExitStatus allocate_command(const Arguments& arguments) {
  return write_new_study(arguments, ResultKind::allocation, "-allocated.h5", allocate);
}

ExitStatus centre_command(const Arguments& arguments) {
  return write_new_study(arguments, ResultKind::centring, "-centred.h5", centre);
}

ExitStatus fit_command(const Arguments& arguments) {
  const FitRequest request{
      arguments.files, {arguments.ports, arguments.mixed_mode}, read_noise(arguments.noise)};
  return write_new_study(
      arguments, ResultKind::fit, "-fitted.h5",
      [&](const Study& study, const JobOptions& options) { return fit(study, request, options); });
}

}  // namespace twinyield::cli
