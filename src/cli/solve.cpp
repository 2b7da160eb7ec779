#include <nlohmann/json.hpp>

#include "analyses/single_cable/single_cable.h"
#include "cli/commands.h"
#include "cli/printing.h"
#include "study/conditions.h"
#include "study/toml/trade_notation.h"
#include "text/text.h"

namespace twinyield::cli {

ExitStatus solve_command(const Arguments& arguments) {
  const Study study = load_study(arguments.file, arguments.overrides);
  if (!arguments.condition.empty()) {
    const Condition& condition = condition_named(study.definition(), arguments.condition);
    for (const std::string& change : arguments.overrides) {
      const std::string key(trim(std::string_view(change).substr(0, change.find('='))));
      if (std::ranges::count(condition.edits, own_key(key), &Edit::key) > 0)
        throw InputError(
            in_words_of(condition, "--set " + key + " would do nothing, as the condition sets it"));
    }
  }
  const SingleCable single(in_condition(study, arguments.condition), arguments.sample);
  if (!arguments.output.empty()) single.write_touchstone(arguments.output);
  arguments.json ? print_json(single.as_json()) : print(single.presented(Medium::terminal));
  print_warnings(single.warnings, arguments.quiet);
  return kDone;
}

}  // namespace twinyield::cli
