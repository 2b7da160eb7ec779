// Finds each reel's inputs and the plant's process, with the study's distributions as the prior, and runs the
// study with that process. A file that cannot be read or explained is reported and left out. If the model
// does not describe the plant, there is no new study and no run.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "analyses/analysis.h"
#include "analyses/fitting/changed_study.h"
#include "analyses/fitting/plant_check.h"
#include "analyses/yield/layout.h"
#include "analyses/yield/yield_job.h"
#include "engine/solvable.h"
#include "engine/threads.h"
#include "text/quantity.h"
#include "text/text.h"

namespace twinyield {
namespace {

/// The reels that are left out may be just those that fail, so the rest must be most of them.
std::string too_many_unexplained(const FitTable& table) {
  const auto is_odd = [](const FitTable::Reel& reel) { return reel.was_fitted() && !reel.is_explained; };
  const auto odd = static_cast<uint64_t>(std::ranges::count_if(table.reels, is_odd));
  if (2 * odd <= table.explained()) return "";
  const FitTable::Reel& first = *std::ranges::find_if(table.reels, is_odd);
  return fmt::format("the model explains only {} of {} reels. In {}, {}", table.explained(),
                     table.explained() + odd, first.file, first.reason);
}

/// The calibrated study and what the reels say of it, or else why there is none.
struct Outcome {
  std::optional<Study> study;
  std::optional<PlantCheck> check;
  std::string reason;
};

/// One study cannot tie the changes of two inputs together, nor give both wires two humps.
std::string lost_in_one_study(const Study& calibrated, const FitTable& table, double yield,
                              const YieldOptions& options) {
  const auto [low, high] = table.interval();
  if (std::abs(run_in_memory(calibrated, options).yield.value - yield) <= (high - low) / 4) return "";
  return fmt::format(
      "no one study describes reels that differ so much, which together would yield {:.1f} %; fit those "
      "with and without each change apart",
      100 * yield);
}

/// Also gives the table what its changes cost.
Outcome outcome_of(const Study& study, const Calibration& calibration, FitTable& table,
                   const YieldOptions& options) {
  Outcome outcome{{}, {}, too_many_unexplained(table)};
  if (!outcome.reason.empty()) return outcome;
  JobControl control(options);
  std::optional<ChangedStudy> calibrated;
  try {
    outcome.study = calibrated.emplace(study, calibration, control.set_up_loop(0)).whole;
    require_solvable(outcome.study->definition());
  } catch (const InputError& error) {
    return {{},
            {},
            "the fitted values make no valid study, so the assumed design may be wrong: " +
                printable(error.what(), 1000)};
  }
  if (study.definition().limits.empty()) return outcome;
  const LikelyPlants plants = likely_plants(calibration, calibrated->smooth.definition(), control);
  outcome.reason = outcome.check.emplace(calibration, plants).mismatch();
  if (outcome.reason.empty() && !table.changes.empty()) {
    table.yield_now = plants.yield_now;
    for (size_t j = 0; j < plants.costs.size(); ++j) table.changes[j].yields = plants.costs[j];
    if (std::string lost = lost_in_one_study(*outcome.study, table, plants.yield, options); !lost.empty())
      return {{}, {}, lost};
  }
  if (outcome.reason.empty()) return outcome;
  const std::string variation = unstated_variation(calibration);
  return {{},
          {},
          outcome.reason + ", and " +
              (!variation.empty() ? variation
               : !study.definition().along.empty()
                   ? "the study's [[along]], which is not fitted, may differ from the plant's"
                   : "the study may lack an input that varies, a [[correlation]], a fixture or a second "
                     "population")};
}

void require_each_file_once(std::span<const std::string> files) {
  std::set<std::filesystem::path> seen;
  for (const std::string& name : files) {
    std::error_code ignored;
    const std::filesystem::path path = std::filesystem::canonical(name, ignored);
    if (!path.empty() && !seen.insert(path).second)
      throw InputError(printable(name, 400) + " is named twice, and would count as two reels");
  }
}

/// The noise may be an amplitude, as 3e-4, or a level, as -70 dB.
std::optional<double> read_noise(const std::string& text) {
  if (text.empty()) return std::nullopt;
  try {
    const bool is_level = lower_case(trim(text)).ends_with("db");
    const double noise = is_level ? std::pow(10, -std::abs(parse_quantity(text, {Dimension::loss})) / 20)
                                  : parse_quantity(text, {Dimension::none});
    if (noise >= 1e-7 && noise <= 0.1) return noise;
    throw QuantityError("must be from 1e-7 to 0.1, or from -140 dB to -20 dB");
  } catch (const QuantityError& error) {
    throw InputError(fmt::format("--noise {} {}", printable(text), error.what()));
  }
}

Findings fit(const Study& study, const AnalysisRequest& given) {
  const JobOptions& options = given.job;
  const std::optional<double> noise =
      read_noise(given.options.contains("--noise") ? given.options.at("--noise") : "");
  require_each_file_once(given.measured.files);
  require_solvable(study.definition());
  layout_of(study.definition());
  const TestFloor floor(study.definition(), given.measured);
  JobControl control(options.common);
  std::unique_ptr<Calibration> calibration;
  const auto summary = std::make_shared<FitSummary>();
  FitTable& table = summary->table;
  Outcome outcome;
  with_threads(options.common.threads, [&] {
    calibration = std::make_unique<Calibration>(study, floor, noise, control);
    table = table_of(*calibration);
    outcome = outcome_of(study, *calibration, table, options.common);
  });
  std::ranges::stable_sort(table.changes, {}, [](const FitTable::Change& change) {
    return (change.high - change.low) / std::abs(change.shift);
  });
  std::vector<std::string> warnings = calibration->remarks();
  table.yield_before = run_in_memory(study, options.common).yield.value;
  if (!outcome.study) {
    summary->reason = outcome.reason;
    summary->title = study.title();
    summary->seed = study.definition().sampling.seed;
    summary->warnings = warnings;
    return store_findings({summary, study.definition().tables}, study, options);
  }

  if (table.explained() < table.reels.size())
    warnings.push_back(
        fmt::format("the tolerances leave out {} of the {} files, which the model does not explain",
                    table.reels.size() - table.explained(), table.reels.size()));
  if (!study.definition().along.empty())
    warnings.emplace_back(
        "each reel is fitted as a uniform cable, and the study's [[along]] stays as it was assumed");
  if (const std::string variation = unstated_variation(*calibration); !variation.empty())
    warnings.push_back(variation + " before you tighten a limit");
  return run_new_study(*outcome.study, options, summary, [&](YieldSummary& run) {
    if (outcome.check) outcome.check->widen(run);
    run.warnings.insert(run.warnings.begin(), warnings.begin(), warnings.end());
  });
}

}  // namespace

Analysis fit_analysis() {
  return {.kind = {"fit", "fit"},
          .help = "Learn each reel's inputs, the plant's tolerances and what changed from measured reels",
          .ending = "-fitted.h5",
          .new_study = "the calibrated study",
          .takes_measured_files = true,
          .options =
              {{"--noise", "N",
                "The analyzer's RMS error in an S-parameter, as 3e-4 or -70dB. Default: as the data show"}},
          .tables = {{"reels", write_reels}, {"changes", write_changes}},
          .blank_summary = blank<FitSummary>,
          .run = fit};
}

}  // namespace twinyield
