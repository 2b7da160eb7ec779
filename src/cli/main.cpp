#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <csignal>
#include <cstdlib>

#include "cli/commands.h"
#include "cli/progress.h"
#include "io/version.h"
#include "math/instruction_sets.h"
#include "study/size_limits.h"

namespace twinyield::cli {
namespace {

using Command = ExitStatus (*)(const Arguments&);

void add_study_options(CLI::App& command, Arguments& arguments) {
  command.add_option("STUDY", arguments.file, "A study file, or a result to take the study from")->required();
  command.add_option("--set", arguments.overrides, "Change a value, as in \"wire.offset_x.sigma=8 um\"")
      ->type_name("KEY=VALUE")
      ->expected(1)
      ->allow_extra_args(false)
      ->take_all();
  const auto add_shorthand = [&](const std::string& key, const std::string& name, const std::string& help) {
    const auto set = [&arguments, key](const std::string& value) {
      arguments.overrides.push_back("sampling." + key + "=" + value);
    };
    command.add_option_function<std::string>("--" + key, set, help)->type_name(name);
  };
  add_shorthand("samples", "N", "The number of cables");
  add_shorthand("seed", "S", "The seed of the random numbers");
  command
      .add_option("--threads", arguments.threads, "Default: all that affinity, a CPU quota and Slurm allow")
      ->check(CLI::Range(1, kMostThreads));
}

void add_sample_option(CLI::App& command, Arguments& arguments) {
  command.add_option("--sample", arguments.sample, "Cable K of the run, from 0. Default: the nominal cable")
      ->type_name("K")
      ->check(CLI::Range(int64_t{0}, static_cast<int64_t>(kMostSamples)).description(""));
}

void add_ports_option(CLI::App& command, Arguments& arguments) {
  command
      .add_option("--ports", arguments.ports,
                  "Wire 1 and wire 2 at end 1, then at end 2. Default: as the through paths show")
      ->type_name("1,3,2,4");
}

void add_output_options(CLI::App& command, Arguments& arguments) {
  command.add_flag("--json", arguments.json, "Print JSON in SI units");
  command.add_flag("-q,--quiet", arguments.quiet, "No progress and no warnings");
}

void define_commands(CLI::App& app, Arguments& arguments, Command& chosen) {
  const auto add = [&](const std::string& name, Command command, const std::string& help) -> CLI::App& {
    return *app.add_subcommand(name, help)->callback([&chosen, command] { chosen = command; });
  };
  add("new", new_command, "Write a commented study to start from")
      .add_option("FILE", arguments.file, "The new study")
      ->required();

  CLI::App& check = add("check", check_command,
                        "Validate a study, and show its inputs, its warnings and the result's size");
  add_study_options(check, arguments);
  add_output_options(check, arguments);

  CLI::App& solve = add("solve", solve_command, "Solve one cable directly");
  add_study_options(solve, arguments);
  add_sample_option(solve, arguments);
  solve.add_option("-o,--output", arguments.output, "Also write its S-parameters; a coax's go to FILE.s2p")
      ->type_name("FILE.s4p");
  add_output_options(solve, arguments);

  CLI::App& run = add("run", run_command, "Run the yield study");
  add_study_options(run, arguments);
  run.add_option("-o,--output", arguments.output,
                 "The result. Default: the study's name with .h5, in this folder")
      ->type_name("FILE.h5");
  run.add_option("--min-yield", arguments.min_yield, "Exit with status 3 below this yield, as 0.99 or 99%")
      ->type_name("Y");
  add_output_options(run, arguments);

  CLI::App& show = add("show", show_command, "Print a result's summary again");
  show.add_option("FILE", arguments.file, "A result")->required();
  show.add_flag("--study", arguments.print_study, "Print the study that it was run from instead");
  add_output_options(show, arguments);

  CLI::App& currents =
      add("currents", currents_command, "Current density in the conductors, and their impedances");
  add_study_options(currents, arguments);
  add_sample_option(currents, arguments);
  currents.add_option("--frequency", arguments.frequency, "Of the density. Default: output.scalar_frequency")
      ->type_name("F");
  currents.add_option("--drive", arguments.drive, "1 A in each wire, opposed or alike")
      ->check(CLI::IsMember({"differential", "common"}));
  currents.add_option("-o,--output", arguments.output, "Writes NAME.svg, NAME.csv and NAME-impedance.csv")
      ->type_name("NAME");
  add_output_options(currents, arguments);

  CLI::App& inspect =
      add("inspect", inspect_command, "Show a Touchstone file's content and its mixed-mode metrics");
  inspect.add_option("FILE", arguments.file, "A Touchstone file")->required();
  add_ports_option(inspect, arguments);
  add_output_options(inspect, arguments);

  CLI::App& compare = add("compare", compare_command, "Hold measured cables against a result");
  compare.add_option("FILE", arguments.file, "A result")->required();
  compare.add_option("MEASURED", arguments.measured, "Touchstone files")->required();
  add_ports_option(compare, arguments);
  add_output_options(compare, arguments);
}

void choose_instruction_set() {
  const char* wanted = std::getenv("TWINYIELD_SIMD");
  if (wanted == nullptr || *wanted == '\0' || use_instruction_set(wanted)) return;
  throw InputError(fmt::format("TWINYIELD_SIMD is {}, and this machine offers {}", wanted,
                               fmt::join(instruction_sets(), ", ")));
}

int run_program(int argc, char** argv) {
  CLI::App app("Monte Carlo analysis of manufacturing tolerances in twinax cable.", "twinyield");
  app.set_version_flag("--version", fmt::format("twinyield {} ({}), SIMD: {}", program_version(),
                                                program_commit(), fmt::join(instruction_sets(), " ")));
  app.footer("Exit status: 0 done, 1 failed, 2 bad input, 3 yield below --min-yield.");
  app.require_subcommand(0, 1);
  Arguments arguments;
  Command command = nullptr;
  define_commands(app, arguments, command);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? kDone : kBadInput;
  }
  if (command == nullptr) throw InputError(app.help());
  choose_instruction_set();
  const ExitStatus status = command(arguments);
  if (std::fflush(stdout) != 0)
    throw std::system_error(errno, std::generic_category(), "cannot write the output");
  return status;
}

int complain(const char* message, ExitStatus status) {
  std::fprintf(stderr, "%s\n", message);
  return status;
}

}  // namespace
}  // namespace twinyield::cli

int main(int argc, char** argv) {
  using namespace twinyield::cli;
  // A write past a file size limit then fails like any other, and is cleaned up after.
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    return run_program(argc, argv);
  } catch (const twinyield::InputError& error) {
    return complain(error.what(), kBadInput);
  } catch (const Interrupted& interrupted) {
    complain(interrupted.what(), kFailed);
    // Dying by the signal lets a shell's loop stop too.
    std::signal(interrupted.signal(), SIG_DFL);
    std::raise(interrupted.signal());
    return kFailed;
  } catch (const std::bad_alloc&) {
    return complain("out of memory", kFailed);
  } catch (const std::exception& error) {
    return complain(error.what(), kFailed);
  }
}
