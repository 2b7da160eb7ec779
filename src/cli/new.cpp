#include <fmt/format.h>

#include <algorithm>

#include "cli/commands.h"
#include "cli/format.h"
#include "cli/starter_study.h"
#include "files/pending_file.h"
#include "text/shell.h"
#include "text/text.h"

namespace twinyield::cli {

ExitStatus new_command(const Arguments& arguments) {
  replace_own_file(arguments.file,
                   std::ranges::find(kStarterStudies, lower_case(arguments.type), &StarterStudy::name)->text,
                   {});
  fmt::print("Wrote {}. Edit it, then: twinyield run {}\n", arguments.file, shell_word(arguments.file));
  return kDone;
}

}  // namespace twinyield::cli
