// Each command takes the parsed arguments, and returns its exit status or throws.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "analyses/floor/measured_file.h"
#include "twinyield/study.h"

namespace twinyield::cli {

enum ExitStatus : uint8_t { kDone = 0, kFailed = 1, kBadInput = 2, kYieldTooLow = 3 };

/// Its `files` may be shards too, and its `condition` one to solve in.
struct Arguments : MeasurementOptions {
  std::string file;
  std::string output;
  std::map<std::string, std::string> of_analysis;  ///< An analysis's own options, by their flags.
  bool details = false;
  std::string frequency;
  std::string drive = "differential";
  std::vector<std::string> overrides;  ///< From --set, --samples and --seed.
  std::optional<uint64_t> sample;
  std::optional<std::string> min_yield;
  std::string yield_of;  ///< Whose yield `min_yield` is: "pair", "assembly", or empty for what ships.
  int threads = 0;
  bool json = false;
  bool quiet = false;
  bool print_study = false;
  bool markdown = false;
  std::string new_study;
  std::string type = "26awg";  ///< `new` starts from the example study of this name.
  std::string drawing;

  bool report = false;
  bool data_sheet = false;
  std::vector<std::string> lengths;
  std::string table;
  uint64_t worst = 0;
  std::string ranked_by;
  std::vector<uint64_t> samples;

  bool resume = false;
  std::optional<std::string> shard;
  std::optional<double> checkpoint_seconds;
  std::string field_solves;
  bool save_field_solves = false;

  std::string command;
  uint64_t jobs = 1;
  uint64_t throttle = 0;
  std::vector<std::string> sbatch_options;
  bool dry_run = false;
  bool wait = false;

  int port = 0;
  bool no_browser = false;
};

ExitStatus new_command(const Arguments& arguments);
ExitStatus serve_command(const Arguments& arguments);
ExitStatus check_command(const Arguments& arguments);
ExitStatus schema_command(const Arguments& arguments);
ExitStatus solve_command(const Arguments& arguments);
ExitStatus show_command(const Arguments& arguments);
ExitStatus analysis_command(const Arguments& arguments);

ExitStatus merge_command(const Arguments& arguments);
ExitStatus submit_command(const Arguments& arguments);

ExitStatus report_command(const Arguments& arguments);
ExitStatus export_command(const Arguments& arguments);
ExitStatus model_command(const Arguments& arguments);
ExitStatus currents_command(const Arguments& arguments);
ExitStatus inspect_command(const Arguments& arguments);
ExitStatus deembed_command(const Arguments& arguments);
ExitStatus compare_command(const Arguments& arguments);

}  // namespace twinyield::cli
