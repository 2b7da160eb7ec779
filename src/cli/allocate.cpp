#include "analyses/allocation/allocate.h"

#include "cli/job.h"
#include "cli/progress.h"

namespace twinyield::cli {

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
  {
    YieldOptions options{.output = result, .threads = arguments.threads};
    Progress progress(arguments.quiet, "cables");
    progress.follow(options);
    allocate(study, options, named.new_study);
  }
  return print_result(result, named);
}

}  // namespace twinyield::cli
