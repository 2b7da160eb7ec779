#include <fmt/format.h>

#include "cli/job.h"

namespace twinyield::cli {

ExitStatus show_command(const Arguments& arguments) {
  if (!arguments.print_study) return print_result(arguments.file, arguments);
  fmt::print("{}", read_study_text(arguments.file));
  return kDone;
}

}  // namespace twinyield::cli
