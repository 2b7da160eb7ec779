#include <fmt/format.h>

#include <fstream>

#include "cli/commands.h"
#include "cli/format.h"
#include "cli/starter_study.h"
#include "io/pending_file.h"

namespace twinyield::cli {

ExitStatus new_command(const Arguments& arguments) {
  std::error_code ignored;
  if (std::filesystem::exists(std::filesystem::symlink_status(arguments.file, ignored))) {
    throw InputError(arguments.file + " already exists, so it is left alone; choose another name");
  }
  PendingFile file(arguments.file);
  if (!(std::ofstream(file.path()) << kStarterStudy << std::flush)) {
    throw std::system_error(errno, std::generic_category(), "cannot write " + arguments.file);
  }
  file.commit();
  fmt::print("Wrote {}. Edit it, then: twinyield run {}\n", arguments.file, shell_word(arguments.file));
  return kDone;
}

}  // namespace twinyield::cli
