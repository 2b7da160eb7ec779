#include "analysis/allocation/allocate.h"

#include <utility>

#include "cli/job.h"
#include "cli/progress.h"

namespace twinyield::cli {

ExitStatus allocate_command(const Arguments& given) {
  Arguments arguments = given;
  const Study study = load_study(arguments.file, arguments.overrides);
  std::filesystem::path result = output_name(arguments, "-allocated.h5");
  if (result.extension() == ".toml")
    arguments.new_study = std::exchange(result, std::filesystem::path(result).replace_extension(".h5"));
  if (arguments.new_study.empty())
    arguments.new_study = std::filesystem::path(result).replace_extension(".toml");
  std::error_code ignored;
  if (std::filesystem::equivalent(arguments.new_study, arguments.file, ignored))
    throw InputError("the new study would replace " + arguments.file + "; name it with --study-output");
  require_report_name_free(result, arguments);
  {
    YieldOptions options{.output = result, .threads = arguments.threads};
    Progress progress(arguments.quiet, "cables");
    progress.follow(options);
    allocate(study, options, arguments.new_study);
  }
  return print_result(result, arguments);
}

}  // namespace twinyield::cli
