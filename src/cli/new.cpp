#include <fmt/format.h>

#include "cli/commands.h"
#include "cli/format.h"
#include "cli/starter_study.h"
#include "files/pending_file.h"
#include "text/shell.h"

namespace twinyield::cli {

ExitStatus new_command(const Arguments& arguments) {
  replace_own_file(arguments.file, kStarterStudy, {});
  fmt::print("Wrote {}. Edit it, then: twinyield run {}\n", arguments.file, shell_word(arguments.file));
  return kDone;
}

}  // namespace twinyield::cli
