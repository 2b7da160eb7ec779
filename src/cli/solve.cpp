#include <nlohmann/json.hpp>

#include "analyses/single_cable/single_cable.h"
#include "cli/commands.h"
#include "cli/printing.h"
#include "study/conditions.h"

namespace twinyield::cli {

ExitStatus solve_command(const Arguments& arguments) {
  const SingleCable single(in_condition(load_study(arguments.file, arguments.overrides), arguments.condition),
                           arguments.sample);
  if (!arguments.output.empty()) single.write_touchstone(arguments.output);
  arguments.json ? print_json(single.as_json()) : print(single.presented(Medium::terminal));
  print_warnings(single.warnings, arguments.quiet);
  return kDone;
}

}  // namespace twinyield::cli
