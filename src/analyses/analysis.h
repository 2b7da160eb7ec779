// An analysis's folder owns its options, its summary and its tables. The commands, the report, `export` and
// Python know it only by this description.
#pragma once

#include "analyses/floor/measured_file.h"
#include "jobs/run_job.h"
#include "study/schema/key.h"

/// The functions that describe the analyses, in the order of `twinyield --help`.
// clang-format off
#define TWINYIELD_ANALYSES(ANALYSIS) \
  ANALYSIS(yield_analysis)           \
  ANALYSIS(sweep_analysis)           \
  ANALYSIS(sensitivity_analysis)     \
  ANALYSIS(allocation_analysis)      \
  ANALYSIS(centring_analysis)        \
  ANALYSIS(fit_analysis)
// clang-format on

namespace twinyield {

struct AnalysisRequest {
  JobOptions job;
  MeasurementOptions measured = {};
  std::map<std::string, std::string> options = {};  ///< As typed, by their flags.
  std::filesystem::path study_output = {};          ///< Where a new study is written, if anywhere.
};

struct CsvTable {
  std::string name;
  std::function<void(const Hdf5Node& result, const std::filesystem::path& csv)> write;
  bool (*is_in)(const Hdf5Node& result) = nullptr;  ///< Null if every result of its kind has it.
};

struct Analysis {
  struct Option {
    std::string flag, type, help;
    std::string key = {};  ///< The study's key that it sets. Without one, it goes into the request.
  };

  ResultKind kind;
  std::string help;
  std::string ending;          ///< Of a result's name, by default.
  std::string alias = {};      ///< Another spelling of the command.
  std::string new_study = {};  ///< What the study that it writes has, if it writes one.
  bool takes_measured_files = false;
  std::vector<Option> options = {};
  std::vector<Key> study_tables = {};  ///< Its own tables in a study file.
  std::vector<CsvTable> tables = {};  ///< The first is the default. Those of a run follow, if it ends in one.
  std::shared_ptr<Summary> (*blank_summary)() = nullptr;
  // One of these two is given. A job can be resumed, sharded and submitted.
  std::unique_ptr<Job> (*make_job)(const Study&) = nullptr;
  Findings (*run)(const Study&, const AnalysisRequest&) = nullptr;
};

template <class Kind>
std::shared_ptr<Summary> blank() {
  return std::make_shared<Kind>();
}

#define TWINYIELD_DECLARE_ANALYSIS(describe) Analysis describe();
TWINYIELD_ANALYSES(TWINYIELD_DECLARE_ANALYSIS)

std::span<const Analysis> analyses();
/// Returns every key of a study, with the tables of all the analyses.
const Key& study_schema();
/// Both throw an InputError if there is none.
const Analysis& analysis_of_kind(std::string_view kind);
const Analysis& analysis_of_command(std::string_view command);

/// Runs an analysis, and writes its result and any new study where the request says. A shard has no summary.
Findings analyse(const Analysis& analysis, const Study& study, AnalysisRequest request);

}  // namespace twinyield
