#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "analyses/customer/models.h"
#include "cli/job.h"
#include "cli/printing.h"
#include "text/text.h"

namespace twinyield::cli {

ExitStatus model_command(const Arguments& arguments) {
  ModelRequest request{output_name(arguments, "-models"), {}, arguments.ranked_by, arguments.condition};
  for (const std::string& text : arguments.lengths) {
    try {
      request.lengths.push_back(parse_quantity(text, {Dimension::length}));
    } catch (const QuantityError& error) {
      throw InputError(fmt::format("--length {} {}", printable(text), error.what()));
    }
  }
  const WrittenModels written = write_models(arguments.file, request);
  arguments.json ? print_json({{"files", written.files}, {"warnings", written.warnings}})
                 : fmt::print("Wrote {}\n", fmt::join(written.files, "\n      "));
  print_warnings(written.warnings, arguments.quiet);
  return kDone;
}

}  // namespace twinyield::cli
