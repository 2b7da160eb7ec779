#include "cli/options.h"

#include <algorithm>

#include <fmt/format.h>
#include <CLI/CLI.hpp>

#include "analyses/analysis.h"
#include "cli/starter_study.h"
#include "study/size_limits.h"
#include "text/suggestions.h"

namespace twinyield::cli {
namespace {

template <class T>
constexpr bool kHoldsWholeNumbers = std::is_integral_v<T> || std::is_same_v<T, std::optional<uint64_t>> ||
                                    std::is_same_v<T, std::vector<uint64_t>>;

/// CLI11 reads 010 as octal, but people pad a number with zeros to match their file names.
std::string without_leading_zeros(const std::string& text) {
  const size_t start = text.find_first_not_of(" +");
  if (start == std::string::npos || text.find_first_not_of("0123456789 ", start) != std::string::npos)
    return text;
  const size_t first = text.find_first_not_of("0 ", start);
  return first == std::string::npos ? "0" : text.substr(first);
}

/// Adds one command's options. Each returns this, so that they read as a list.
class Options {
 public:
  Options(CLI::App& command, Arguments& arguments) : command_(command), arguments_(arguments) {}

  template <class T, class Part>
  Options& value(const std::string& name, T Part::* member, const std::string& type,
                 const std::string& help) {
    last_ = command_.add_option(name, arguments_.*member, help)->type_name(type);
    if (!name.starts_with('-')) last_->required();
    if constexpr (kHoldsWholeNumbers<T>) last_->transform(without_leading_zeros);
    return *this;
  }

  /// Adds a check to the option that was defined last.
  Options& check(const CLI::Validator& validator) {
    last_->check(validator.description(""));
    return *this;
  }
  Options& required() {
    last_->required();
    return *this;
  }
  Options& not_with(const std::string& other) {
    last_->excludes(other);
    return *this;
  }

  Options& flag(const std::string& name, bool Arguments::* member, const std::string& help) {
    last_ = command_.add_flag(name, arguments_.*member, help);
    return *this;
  }

  /// Appends `prefix` and the value to a list.
  Options& shorthand(const std::string& name, std::vector<std::string> Arguments::* list,
                     const std::string& prefix, const std::string& type, const std::string& help) {
    const auto append = [&words = arguments_.*list, prefix](const std::vector<std::string>& values) {
      for (const std::string& text : values) words.push_back(prefix + text);
    };
    command_.add_option_function<std::vector<std::string>>(name, append, help)
        ->type_name(type)
        ->expected(1)
        ->allow_extra_args(false)
        ->take_all();
    return *this;
  }

  Options& rest(const std::string& name, std::vector<std::string> Arguments::* list,
                const std::string& help) {
    const auto append = [&words = arguments_.*list](const std::vector<std::string>& values) {
      words.insert(words.end(), values.begin(), values.end());
    };
    command_.add_option_function<std::vector<std::string>>(name, append, help)->type_name("");
    return *this;
  }

  /// Adds the options that all analyses of its sort have, and its own.
  void of(const Analysis& analysis) {
    if (!analysis.alias.empty()) command_.alias(analysis.alias);
    command_.preparse_callback(
        [&name = arguments_.command, &analysis](size_t /*remaining*/) { name = analysis.kind.command; });
    study();
    if (analysis.takes_measured_files)
      rest("MEASURED", &Arguments::files, "Touchstone files, one for each reel").reels();
    for (const auto& [flag, type, help, key] : analysis.options) {
      if (key.empty()) command_.add_option(flag, arguments_.of_analysis[flag], help)->type_name(type);
      if (!key.empty()) shorthand(flag, &Arguments::overrides, key + "=", type, help);
    }
    output("FILE.h5", fmt::format("The {}. Default: the study's name with {}, in this folder",
                                  analysis.new_study.empty() ? "result" : "run of " + analysis.new_study,
                                  analysis.ending));
    if (!analysis.new_study.empty())
      value("--study-output", &Arguments::new_study, "FILE.toml",
            "The new study. Default: the result's name with .toml");
    analysis.make_job != nullptr ? job() : report();
    if (analysis.kind == ResultKind()) min_yield().not_with("--shard");
    printing();
  }

  Options& threads() {
    return value("--threads", &Arguments::threads, "T",
                 "Default: all that affinity, a CPU quota and Slurm allow")
        .check(CLI::Range(1, kMaxThreads));
  }

  Options& study() {
    return value("STUDY", &Arguments::file, "", "A study file, or a result to take the study from")
        .shorthand("--set", &Arguments::overrides, "", "KEY=VALUE",
                   "Change a value, as in \"wire.offset_x.sigma=8 um\"")
        .shorthand("--samples", &Arguments::overrides, "sampling.samples=", "N", "The number of cables")
        .shorthand("--seed", &Arguments::overrides, "sampling.seed=", "S", "The seed of the random numbers")
        .threads();
  }

  Options& result() { return value("FILE", &Arguments::file, "", "A result"); }
  Options& output(const std::string& type, const std::string& help) {
    return value("-o,--output", &Arguments::output, type, help);
  }

  Options& sample() {
    return value("--sample", &Arguments::sample, "K",
                 "Cable K of the run, from 0. Default: the nominal cable")
        .check(CLI::Range(int64_t{0}, static_cast<int64_t>(kMaxSamples)));
  }

  Options& ports() {
    return value("--ports", &Arguments::ports, "1,3,2,4",
                 "Wire 1 and wire 2 at end 1, then at end 2, among any number of ports. Default: as the file "
                 "shows")
        .value("--mixed-mode", &Arguments::mixed_mode, "ORDER",
               "The file's rows are these modes, as d1,c1,d2,c2, or none. Default: as the file says");
  }

  Options& boards() {
    return value("--thru", &Arguments::thru, "FILE.s4p",
                 "A 2x-thru of the test boards, which are taken out of each file")
        .shorthand("--remove", &Arguments::remove, "", "FILE.s4p",
                   "A known board, with port 1 at the instrument, to take out at both ends. Give it twice "
                   "for one at each")
        .ports();
  }

  Options& reels() {
    return value("--reels", &Arguments::reels, "SHEET",
                 "A table with a row for each file, in place of a list of files")
        .value("--sheet", &Arguments::sheet, "NAME",
               "The sheet of that workbook. Default: the one with a column of files")
        .boards();
  }

  Options& condition(const std::string& help, const std::string& usual = "the study as it is written") {
    return value("--condition", &Arguments::condition, "NAME", help + ". Default: " + usual);
  }

  Options& job() {
    return flag("--resume", &Arguments::resume, "Go on from the checkpoint, if there is one")
        .value("--checkpoint-every", &Arguments::checkpoint_seconds, "SECONDS", "Default: 7. With 0, never")
        .check(CLI::Range(0.0, 1e9))
        .value("--shard", &Arguments::shard, "I/N", "Do only part I of N, from 0, for `merge`")
        .value("--field-solves", &Arguments::field_solves, "FILE", "Reuse the field solves in this file")
        .report()
        .not_with("--shard")
        .flag("--save-field-solves", &Arguments::save_field_solves,
              "Only do the field solves, into the file that -o names")
        .not_with("--shard")
        .not_with("--report");
  }

  Options& report() {
    return flag("--report", &Arguments::report, "Also write the HTML report, beside the result");
  }

  Options& min_yield() {
    return value("--yield-of", &Arguments::yield_of, "WHAT",
                 "For --min-yield: pair or assembly. Default: assembly, if the study has one")
        .check(CLI::IsMember({"pair", "assembly"}))
        .value("--min-yield", &Arguments::min_yield, "Y",
               "Exit with status 3 below this yield, as 0.99, 99% or 99");
  }

  Options& printing() {
    return flag("--json", &Arguments::json, "Print JSON in SI units")
        .flag("-q,--quiet", &Arguments::quiet, "No progress and no warnings");
  }

 private:
  CLI::App& command_;
  Arguments& arguments_;
  CLI::Option* last_ = nullptr;
};

using AddCommand = std::function<Options(const std::string& name, Command command, const std::string& help)>;

void define_analyses(const AddCommand& add) {
  std::vector<std::string> types(kStarterStudies.size());
  std::ranges::transform(kStarterStudies, types.begin(), &ExampleFile::name);
  add("new", new_command, "Write a commented study to start from")
      .value("FILE", &Arguments::file, "", "The new study")
      .value("--type", &Arguments::type, "NAME", one_of(types) + ". Default: " + types.front())
      .check(CLI::IsMember(types, CLI::ignore_case));
  add("serve", serve_command, "Edit a study in a browser, and watch its yield follow")
      .value("STUDY", &Arguments::file, "", "A study file")
      .value("--port", &Arguments::port, "N", "On 127.0.0.1. Default: any that is free")
      .check(CLI::Range(0, 65535))
      .flag("--no-browser", &Arguments::no_browser, "Only print the address")
      .threads()
      .printing();
  add("check", check_command, "Validate a study, and show its inputs, its warnings and the result's size")
      .study()
      .value("--draw", &Arguments::drawing, "FILE.svg",
             "Also draw the nominal cross-section to scale, labelled with its keys")
      .printing();
  add("schema", schema_command, "Print the keys of a study as JSON Schema, for an editor or a validator")
      .flag("--markdown", &Arguments::markdown, "Print the manual's page of them instead")
      .printing();
  add("solve", solve_command, "Solve one cable directly")
      .study()
      .sample()
      .condition("Solve it in this condition alone")
      .output("FILE.s4p", "Also write its S-parameters; a coax's go to FILE.s2p")
      .printing();
  for (const Analysis& analysis : analyses())
    add(analysis.kind.command, analysis_command, analysis.help).of(analysis);
}

void define_server_commands(const AddCommand& add) {
  std::vector<std::string> jobs;
  for (const Analysis& analysis : analyses()) {
    if (analysis.make_job != nullptr) jobs.push_back(analysis.kind.command);
  }
  add("merge", merge_command, "Make one result of all its shards")
      .value("SHARD", &Arguments::files, "", "In any order, or a folder of them")
      .output("FILE.h5", "The result")
      .required()
      .threads()
      .report()
      .min_yield()
      .printing();
  add("submit", submit_command, "Run the shards as a Slurm job array, and then merge them")
      .study()
      .value("--jobs", &Arguments::jobs, "N", "The number of shards, or fewer if there is less work")
      .required()
      .check(CLI::Range(int64_t{1}, static_cast<int64_t>(kMaxShards)))
      .value("--throttle", &Arguments::throttle, "N", "Run at most so many shards at once")
      .check(CLI::Range(int64_t{1}, static_cast<int64_t>(kMaxShards)))
      .output("FILE.h5", "The result. The work goes into FILE.h5.shards")
      .value("--command", &Arguments::command, "NAME", one_of(jobs) + ". Default: run")
      .check(CLI::IsMember(jobs))
      .shorthand("--partition", &Arguments::sbatch_options, "--partition=", "NAME", "For sbatch")
      .shorthand("--account", &Arguments::sbatch_options, "--account=", "NAME", "For sbatch")
      .shorthand("--time", &Arguments::sbatch_options, "--time=", "H:MM:SS",
                 "For sbatch: the limit of each job")
      .shorthand("--cpus,--cpus-per-task", &Arguments::sbatch_options, "--cpus-per-task=", "N",
                 "Of each job. Default: 1")
      .shorthand("--sbatch", &Arguments::sbatch_options, "", "OPTION", "Any other, as --sbatch=--mem=2G")
      .rest("SBATCH_OPTIONS", &Arguments::sbatch_options, "More of them, after --")
      .flag("--wait", &Arguments::wait, "Return when all the jobs have ended, and say why they wait")
      .flag("--dry-run", &Arguments::dry_run, "Print the scripts and the sbatch commands, and change nothing")
      .printing();
}

void define_viewers(const AddCommand& add) {
  std::vector<std::string> tables;
  for (const Analysis& analysis : analyses()) {
    for (const CsvTable& table : analysis.tables) {
      if (std::ranges::count(tables, table.name) == 0) tables.push_back(table.name);
    }
  }
  add("show", show_command, "Print a result's summary again")
      .result()
      .flag("--study", &Arguments::print_study, "Print the study that it was run from instead")
      .printing();
  add("report", report_command, "Write a result as one HTML page")
      .result()
      .output("FILE.html", "Default: the result's name with .html")
      .value("--measured", &Arguments::files, "FILE.s4p", "Touchstone files to lay over the bands")
      .reels()
      .condition("That in which the files were measured")
      .flag(
          "--data-sheet", &Arguments::data_sheet,
          "Write the page for a customer instead: the cables that pass, without the yield or the tolerances")
      .not_with("--measured")
      .not_with("--reels")
      .not_with("--condition")
      .printing();
  add("export", export_command, "Write a table of a result as CSV, or chosen cables as Touchstone files")
      .result()
      .output("FILE", "FILE.csv, or - for standard output. For cables: NAME gives NAME-K.s4p")
      .value("--table", &Arguments::table, "NAME", one_of(tables) + ". Default: the result's own")
      .value("--worst", &Arguments::worst, "N", "The N worst cables")
      .check(CLI::Range(int64_t{1}, int64_t{100'000}))
      .not_with("--table")
      .value("--by", &Arguments::ranked_by, "NAME",
             "The limit or the metric for --worst. Default: the limit that costs most")
      .value("--sample", &Arguments::samples, "K", "These cables")
      .check(CLI::Range(int64_t{0}, static_cast<int64_t>(kMaxSamples)))
      .not_with("--table")
      .not_with("--worst")
      .printing();
  add("model", model_command,
      "Write the nominal, best and worst cable that passes, as Touchstone and W-element files for a customer")
      .result()
      .output("FOLDER", "Default: the result's name with -models")
      .shorthand("--length", &Arguments::lengths, "", "L",
                 "As \"2 m\", and as often as wanted. Default: the study's")
      .value("--by", &Arguments::ranked_by, "NAME",
             "The limit or the curve that says which is best. Default: the limit that costs most")
      .condition("Write them in this condition", "the first, if there are any")
      .printing();
  add("currents", currents_command, "Current density in the conductors, and their impedances")
      .study()
      .sample()
      .value("--frequency", &Arguments::frequency, "F", "Of the density. Default: output.scalar_frequency")
      .value("--drive", &Arguments::drive, "MODE", "1 A in each wire: differential or common")
      .check(CLI::IsMember({"differential", "common"}))
      .output("NAME", "Writes NAME.html, NAME.svg, NAME.csv and NAME-impedance.csv")
      .printing();
}

void define_measurement_commands(const AddCommand& add) {
  add("inspect", inspect_command, "Show a Touchstone file's content and its mixed-mode metrics")
      .value("FILE", &Arguments::file, "", "A Touchstone file")
      .ports()
      .printing();
  add("deembed", deembed_command, "Write measured cables without their test boards")
      .value("MEASURED", &Arguments::files, "", "Touchstone files")
      .boards()
      .output("OUT", "The file for one cable, and else a folder")
      .required()
      .printing();
  add("compare", compare_command, "Hold measured cables against a result")
      .result()
      .rest("MEASURED", &Arguments::files, "Touchstone files")
      .reels()
      .condition("That in which they were measured")
      .flag("--details", &Arguments::details, "Print each file's metrics and limits, as for a single file")
      .printing();
}

}  // namespace

void define_commands(CLI::App& app, Arguments& arguments, Command& chosen) {
  const auto add = [&](const std::string& name, Command command, const std::string& help) {
    return Options(*app.add_subcommand(name, help)->callback([&chosen, command] { chosen = command; }),
                   arguments);
  };
  define_analyses(add);
  define_server_commands(add);
  define_viewers(add);
  define_measurement_commands(add);
}

}  // namespace twinyield::cli
