#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "analyses/floor/bare_files.h"
#include "cli/commands.h"
#include "cli/printing.h"

namespace twinyield::cli {

ExitStatus deembed_command(const Arguments& arguments) {
  const BareFiles bare(arguments, arguments.output);
  if (arguments.json) {
    print_json(bare.as_json());
  } else if (!bare.written.empty()) {
    fmt::print("{}\nWrote {}\n", bare.boards.in_words(), fmt::join(bare.written, "\n      "));
  }
  print_warnings(bare.warnings, arguments.quiet);
  if (bare.faults.empty()) return kDone;
  std::fflush(stdout);
  throw InputError(fmt::format("{}", fmt::join(bare.faults, "\n")));
}

}  // namespace twinyield::cli
