#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "analyses/sweep/grid.h"
#include "analyses/yield/layout.h"
#include "cli/commands.h"
#include "cli/printing.h"
#include "engine/along/resonances.h"
#include "engine/engine.h"
#include "engine/population.h"
#include "engine/threads.h"
#include "engine/waveguide_modes.h"
#include "files/pending_file.h"
#include "jobs/memory_limit.h"
#include "report/cross_section.h"
#include "report/sections.h"
#include "results/result_file.h"
#include "results/table_accounts.h"
#include "study/toml/passes.h"
#include "study/toml/problems.h"
#include "text/text.h"

namespace twinyield::cli {
namespace {

const Distribution* distribution_of(const StudyDefinition& study, const Input* input) {
  const auto found = std::ranges::find(study.varied, input, &VariedInput::input);
  return found == study.varied.end() ? nullptr : &found->distribution;
}

void warn_of_impossible_cables(const StudyDefinition& study, std::vector<std::string>& warnings) {
  const std::vector<Cable> cables =
      draw_cables(study, study.sampling, 0,
                  std::min<uint64_t>(study.sampling.samples, study.along.empty() ? 10000 : 500));
  std::map<Status, uint64_t> counts;
  for (const Cable& cable : cables) ++counts[status_of(study, cable)];
  if (!counts.contains(Status::ok) && cables.size() == study.sampling.samples) {
    throw InputError(fmt::format("none of the {} cables can {}: {}", cables.size(),
                                 is_unsolved(counts.begin()->first) ? "be solved" : "exist",
                                 describe(counts.begin()->first)));
  }
  counts.erase(Status::ok);
  for (const auto& [status, count] : counts) {
    warnings.push_back(fmt::format("{} of the first {} cables {}: {}", grouped(count), grouped(cables.size()),
                                   is_unsolved(status) ? "cannot be solved, and will count as unsolved"
                                                       : "cannot exist, and will count as failed",
                                   describe(status)));
  }
}

Study load_or_list_problems(const Arguments& arguments) {
  try {
    return load_study(arguments.file, arguments.overrides);
  } catch (const StudyError& error) {
    Json problems = Json::array();
    for (const auto& [key, origin, message] : error.problems)
      problems.push_back(
          {{"key", key}, {"file", origin.source}, {"line", origin.line}, {"message", message}});
    if (arguments.json) print_json({{"problems", problems}});
    throw;
  }
}

/// A sweep may state what the study itself leaves out, so it is its points that are refused.
Study with_sweep_in_mind(const Study& study) {
  if (study.definition().sweep.empty()) return study;
  auto definition = std::make_shared<StudyDefinition>(study.definition());
  for (const std::string& refusal : std::exchange(definition->refusals, {}))
    definition->warn("without its sweep, the study would be refused: " + refusal);
  return Study(std::move(definition));
}

void present_inputs(Presentation& out, const StudyDefinition& study) {
  TextRows rows{{"input", "distribution", "nominal", "std", "0.1 %", "99.9 %"}};
  for (const Input* input : study.active_inputs) {
    const auto text = [&](double value) { return format_quantity(value, input->dimension, 5); };
    rows.push_back({input->key, "", text(input->get(study.nominal))});
    if (const Distribution* distribution = distribution_of(study, input)) {
      rows.back()[1] = name_of(distribution->kind());
      rows.back().insert(rows.back().end(),
                         {text(distribution->standard_deviation()), text(distribution->quantile(0.001)),
                          text(distribution->quantile(0.999))});
    }
  }
  out.table(rows, 2);
  for (const Correlation& pair : study.correlations) {
    out.say(fmt::format("{} and {} correlate by {}", study.varied[pair.first].input->key,
                        study.varied[pair.second].input->key, pair.coefficient));
  }
  if (!study.assembly) return;
  out.say(fmt::format("An assembly has {}{}", counted(study.pairs(), "pair", "pairs"),
                      study.assembly->shares.empty() ? ", which are independent" : ""));
  for (const LotShare& share : study.assembly->shares)
    out.say(fmt::format("{} correlates by {} between its pairs", study.varied[share.dimension].input->key,
                        share.between_pairs));
}

void present_resonances(Presentation& out, const StudyDefinition& study) {
  TextRows rows{{"variation", "resonates as a", "harmonic", "at", "width"}};
  for (const auto& [variation, effect, harmonic, frequency, width] : resonances_of(study))
    rows.push_back({variation, effect, std::to_string(harmonic), hertz(frequency), hertz(width, 2)});
  out.table(rows, 2);
}

Json limits_as_json(const StudyDefinition& study, const YieldLayout& layout) {
  Json limits = Json::array();
  for (size_t l = 0; l < study.limits.size(); ++l) {
    const YieldLayout::Limit& limit = layout.limits[l];
    Json json{{"name", limit.name}, {"metric", study.limits[l].metric->name}, {"unit", limit.unit}};
    for (const auto& [side, bound] :
         {std::pair<std::string, const YieldLayout::Bound*>("min", &limit.min), {"max", &limit.max}}) {
      json[fmt::format("{}_{}", side, study.limits[l].axis().name)] = bound->positions;
      json[side] = bound->values;
      if (bound->scales_with_length) json[side + "_scales_with_length"] = true;
    }
    limits.push_back(json);
  }
  return limits;
}

Json as_json(const StudyDefinition& study, const YieldLayout& layout, int threads) {
  const ResultSize size = result_size_of(study);
  Json json{{"title", study.title},
            {"samples", study.sampling.samples},
            {"seed", study.sampling.seed},
            {"threads", threads},
            {"result_bytes", size.bytes},
            {"checkpoint_bytes", size.checkpoint_bytes},
            {"memory_bytes", memory_of_run(study, threads)},
            {"frequency", study.frequencies},
            {"cutoff", cutoff_of(study)},
            {"inputs", Json::object()},
            {"limits", Json::array()},
            {"resonances", Json::array()}};
  for (const auto& [variation, effect, harmonic, frequency, width] : resonances_of(study))
    json["resonances"].push_back({{"variation", variation},
                                  {"effect", effect},
                                  {"harmonic", harmonic},
                                  {"frequency", frequency},
                                  {"width", width}});
  for (const Input* input : study.active_inputs) {
    Json& entry = json["inputs"][input->key];
    entry = {{"unit", si_unit(input->dimension)}, {"nominal", input->get(study.nominal)}};
    if (const Distribution* distribution = distribution_of(study, input)) {
      entry["distribution"] = name_of(distribution->kind());
      entry["std"] = distribution->standard_deviation();
    }
  }
  json["limits"] = limits_as_json(study, layout);
  for (const Condition& condition : study.conditions) {
    Json& own = json["conditions"].emplace_back(Json{{"name", condition.name}, {"inputs", Json::object()}});
    for (const Condition::Move& move : condition.moves) own["inputs"][move.input->key] = move.to;
    own["limits"] = limits_as_json(*condition.study, layout_of(*condition.study));
  }
  if (study.assembly) json["assembly"] = {{"pairs", study.pairs()}};
  if (study.output.rise_time > 0) json["rise_time"] = study.output.rise_time;
  return json;
}

}  // namespace

ExitStatus check_command(const Arguments& arguments) {
  const Study loaded = with_sweep_in_mind(load_or_list_problems(arguments));
  const StudyDefinition& study = loaded.definition();
  const Engine engine(loaded);
  const YieldLayout layout = layout_of(study, &engine);
  // Only solving it shows whether the nominal cable has a TDT.
  if (study.output.rise_time > 0) static_cast<void>(engine.nominal_row());
  std::vector<std::string> warnings =
      texts_of(engine.warnings(first_possible_cables(study, study.sampling, 32)));
  warn_of_impossible_cables(study, warnings);
  std::vector<TableAccount> tables = study.tables;
  uint64_t sweep_points = 0;
  if (!study.sweep.empty()) {
    const SweepGrid grid(loaded);
    sweep_points = grid.points();
    for (const std::string& warning : grid.warnings()) warnings.push_back("in the sweep: " + warning);
    std::ranges::copy_if(grid.tables(), std::back_inserter(tables), [&](const TableAccount& table) {
      return std::ranges::find(study.tables, table) == study.tables.end();
    });
  }
  const MemoryPlan memory(arguments.threads, [&](size_t count) { return memory_of_run(study, count); });
  const int threads = memory.threads;
  if (!memory.notice.empty()) warnings.push_back(memory.notice);

  const ResultSize size = result_size_of(study);
  if (std::string cause = lack_of_room(".", size); !cause.empty())
    warnings.push_back("in this folder " + cause);

  if (!arguments.drawing.empty()) {
    if (!lower_case(arguments.drawing).ends_with(".svg"))
      throw InputError(
          fmt::format("--draw {} must name a file that ends in .svg", printable(arguments.drawing)));
    replace_own_file(arguments.drawing, cross_section_svg(study.nominal, study.active_inputs, study.title),
                     kCrossSectionSignature);
  }

  if (arguments.json) {
    Json json = as_json(study, layout, threads);
    if (!arguments.drawing.empty()) json["drawing"] = arguments.drawing;
    json["sweep_points"] = sweep_points;
    json.update(Fields::as_json([&](Fields& fields) { list_table_accounts(fields, tables); }));
    json["warnings"] = warnings;
    print_json(json);
  } else {
    Presentation out(study.title);
    present_inputs(out, study);
    report::add_specification(out, study, layout, nullptr);
    present_resonances(out, study);
    present_table_accounts(out, tables);
    out.say(fmt::format("The first waveguide mode starts at {}.", hertz(cutoff_of(study), 3)));
    out.say(fmt::format(
        "{} at {} from {} to {}, on {}. The result will take about {}, its checkpoints {}, and the run up "
        "to {} of memory.",
        counted(study.sampling.samples, "cable", "cables"),
        counted(study.frequencies.size(), "frequency", "frequencies"), hertz(study.frequencies.front()),
        hertz(study.frequencies.back()), counted(threads, "thread", "threads"), file_size(size.bytes),
        file_size(size.checkpoint_bytes), file_size(memory_of_run(study, threads))));
    if (sweep_points > 0) out.say(fmt::format("Its sweep has {}.", counted(sweep_points, "point", "points")));
    if (!arguments.drawing.empty()) out.say(fmt::format("Drawing: {}", arguments.drawing));
    print(out);
  }
  print_warnings(warnings, arguments.quiet);
  return kDone;
}

}  // namespace twinyield::cli
