// Every analysis returns its findings in this form, and every kind of result file can be read back into it.
#pragma once

#include <variant>

#include "results/allocation_table.h"
#include "results/centring_table.h"
#include "results/fit_table.h"
#include "results/result_format.h"
#include "results/sensitivity_file.h"
#include "results/sweep_summary.h"
#include "text/table/omissions.h"
#include "twinyield/result.h"
#include "twinyield/study.h"

namespace twinyield {

struct AllocationSummary {
  AllocationTable table;
  YieldSummary run;  ///< This run confirms the new tolerances, on cables that the search never saw.
};

struct CentringSummary {
  CentringTable table;
  YieldSummary run;  ///< This run confirms the new means, on cables that the search never saw.
};

struct FitSummary {
  /// The model does not describe the plant.
  struct NoYield {
    std::string reason;
    std::string title;
    uint64_t seed;
    std::vector<std::string> warnings;
  };
  FitTable table;
  std::variant<YieldSummary, NoYield> outcome;  ///< The run of the calibrated study, if there is one.
};

/// The findings leave out the large datasets of a result: each cable's row, and the statistics at each
/// frequency.
struct Findings {
  /// The alternatives are in the order of ResultKind.
  std::variant<YieldSummary, SweepSummary, SensitivitySummary, AllocationSummary, CentringSummary, FitSummary>
      summary;
  std::vector<TableAccount> tables;  ///< These say what the study read from gauge files and other tables.
  StoredResult stored = {};          ///< This is the whole result, if the job was asked to keep it in memory.

  [[nodiscard]] ResultKind kind() const { return static_cast<ResultKind>(summary.index()); }
  /// Returns the summary of a run, or of the run of the study that an analysis wrote. Other kinds have none.
  [[nodiscard]] const YieldSummary* run() const;
  [[nodiscard]] const std::vector<std::string>& warnings() const;
};

/// An analysis that ends in a new study returns that too.
struct FindingsWithStudy {
  Findings findings;
  std::optional<Study> study;  ///< A fit may end in none.
};

/// The file must already hold the datasets of its job's layout.
void write_findings(const Hdf5Node& file, const Findings& findings);
Findings read_findings(const Hdf5Node& file);
/// Throws an InputError for a result that holds no run.
YieldSummary read_run_summary(const StoredResult& result);

}  // namespace twinyield
