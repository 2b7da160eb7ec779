#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "analyses/opening/open_result.h"
#include "analyses/single_cable/single_cable.h"
#include "analyses/yield/columns.h"
#include "cli/job.h"
#include "cli/printing.h"
#include "engine/population.h"
#include "study/conditions.h"
#include "study/stored_run.h"
#include "text/text.h"

namespace twinyield::cli {
namespace {

std::vector<uint64_t> chosen_samples(const Arguments& arguments, const YieldSummary& summary) {
  if (!arguments.samples.empty()) return arguments.samples;
  const std::optional<Ranking> ranking = ranking_by(summary, arguments.ranked_by);
  if (!ranking)
    throw InputError(fmt::format("{} has no limit or curve {} to tell the worst cables by", arguments.file,
                                 printable(arguments.ranked_by)));
  return reading_result(arguments.file,
                        [&](const Hdf5Node& file) { return worst_samples(file, *ranking, arguments.worst); });
}

std::vector<std::string> export_cables(const Arguments& arguments) {
  const std::vector<uint64_t> samples = chosen_samples(arguments, read_summary(arguments.file));
  const Study study = as_it_ran(load_study(arguments.file));
  const std::string extension = study.definition().nominal.wire_count() == 1 ? ".s2p" : ".s4p";
  std::filesystem::path base = arguments.output.empty() ? std::filesystem::path(arguments.file).stem()
                                                        : std::filesystem::path(arguments.output);
  if (std::filesystem::is_directory(base) || !base.has_filename()) base /= "cable";
  const std::string given = lower_case(base.extension().string());
  if (given == ".csv" || given == ".s2p" || given == ".s4p") {
    if (given != extension)
      throw InputError(fmt::format("this cable goes into {} files, and -o names a {}", extension, given));
    base.replace_extension();
  }
  for (const uint64_t sample : samples) chosen_cable(study.definition(), sample);
  std::vector<std::string> names;
  std::vector<std::string> conditions;
  std::ranges::transform(study.definition().conditions, std::back_inserter(conditions), &Condition::name);
  if (conditions.empty()) conditions = {""};
  for (const uint64_t sample : samples) {
    for (const std::string& condition : conditions) {
      names.push_back(fmt::format("{}-{}{}{}{}", base.string(), sample, condition.empty() ? "" : "-",
                                  condition, extension));
      SingleCable(in_condition(study, condition), sample).write_touchstone(names.back());
    }
  }
  return names;
}

}  // namespace

ExitStatus export_command(const Arguments& arguments) {
  std::vector<std::string> files;
  if (arguments.worst > 0 || !arguments.samples.empty()) {
    files = export_cables(arguments);
  } else {
    files = {output_name(arguments, arguments.table.empty() ? ".csv" : "-" + arguments.table + ".csv")};
    if (lower_case(files[0]).ends_with(".s4p") || lower_case(files[0]).ends_with(".s2p"))
      throw InputError("say which cables go into Touchstone files, with --worst N or --sample K");
    export_table(arguments.file, arguments.table, files[0]);
    if (files[0] == "-") return kDone;
  }
  arguments.json ? print_json({{"files", files}}) : fmt::print("Wrote {}\n", fmt::join(files, "\n      "));
  return kDone;
}

}  // namespace twinyield::cli
