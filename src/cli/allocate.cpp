#include "analyses/allocation/allocate.h"

#include <fmt/format.h>

#include "cli/job.h"
#include "cli/progress.h"
#include "files/pending_file.h"
#include "study/definition.h"

namespace twinyield::cli {

constexpr std::string_view kStudySignature = "# Written by twinyield allocate";

ExitStatus allocate_command(const Arguments& arguments) {
  const Study study = load_study(arguments.file, arguments.overrides);
  const std::filesystem::path given = output_name(arguments, "-allocated.h5");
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
  require_own_file(named.new_study, kStudySignature);
  PendingFile study_file(named.new_study);
  const Allocation allocation = [&] {
    YieldOptions options{.output = result, .threads = arguments.threads};
    Progress progress(arguments.quiet, "cables");
    progress.follow(options);
    return allocate(study, options);
  }();
  require_own_file(named.new_study, kStudySignature);
  study_file.commit(fmt::format(
      "{}, for a yield of {:.10g} %. Delete this line to keep it from being replaced.\n{}", kStudySignature,
      100 * allocation.study.definition().allocation.yield, allocation.study.text()));
  return print_findings(allocation.findings, result, named);
}

}  // namespace twinyield::cli
