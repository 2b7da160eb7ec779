// The commands that help to write a study.
#include <fmt/format.h>

#include <algorithm>

#include "analyses/analysis.h"
#include "cli/commands.h"
#include "cli/printing.h"
#include "cli/starter_study.h"
#include "files/pending_file.h"
#include "study/schema/describe.h"
#include "text/shell.h"
#include "text/text.h"

namespace twinyield::cli {

ExitStatus new_command(const Arguments& arguments) {
  const std::string_view text =
      std::ranges::find(kStarterStudies, lower_case(arguments.type), &ExampleFile::name)->text;
  replace_own_file(arguments.file, text, {});
  for (const auto& [name, limits] : kSpecifications) {
    if (text.find(fmt::format("\"{}\"", name)) == std::string_view::npos) continue;
    const std::filesystem::path path = std::filesystem::path(arguments.file).parent_path() / name;
    // The user may have corrected an earlier copy.
    const bool is_there = std::filesystem::exists(path);
    if (!is_there) {
      std::filesystem::create_directories(path.parent_path());
      replace_own_file(path, limits, {});
    }
    fmt::print("{} {}, whose limits the study includes.\n", is_there ? "Kept" : "Wrote", path.string());
  }
  fmt::print("Wrote {0}. Edit it, then: twinyield run {1}\nOr do both in a browser: twinyield serve {1}\n",
             arguments.file, shell_word(arguments.file));
  return kDone;
}

ExitStatus schema_command(const Arguments& arguments) {
  fmt::print("{}", (arguments.markdown ? as_reference_page : as_json_schema)(study_schema()));
  return kDone;
}

}  // namespace twinyield::cli
