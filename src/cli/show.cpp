#include <fmt/format.h>

#include "cli/commands.h"
#include "cli/summary.h"
#include "io/result_format.h"

namespace twinyield::cli {

ExitStatus show_command(const Arguments& arguments) {
  if (arguments.print_study) {
    fmt::print("{}", read_study_text(arguments.file));
  } else {
    print_summary(read_summary(arguments.file), arguments.file, arguments);
  }
  return kDone;
}

}  // namespace twinyield::cli
