#include "results/findings.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "results/summary_attributes.h"
#include "results/table_accounts.h"
#include "text/text.h"

namespace twinyield {

const YieldSummary* Findings::run() const {
  if (const auto* allocation = std::get_if<AllocationSummary>(&summary)) return &allocation->run;
  if (const auto* centring = std::get_if<CentringSummary>(&summary)) return &centring->run;
  if (const auto* fit = std::get_if<FitSummary>(&summary)) return std::get_if<YieldSummary>(&fit->outcome);
  return std::get_if<YieldSummary>(&summary);
}

const std::vector<std::string>& Findings::warnings() const {
  if (const YieldSummary* of_run = run()) return of_run->warnings;
  if (const auto* fit = std::get_if<FitSummary>(&summary))
    return std::get<FitSummary::NoYield>(fit->outcome).warnings;
  const auto* sweep = std::get_if<SweepSummary>(&summary);
  return sweep != nullptr ? sweep->warnings : std::get<SensitivitySummary>(summary).warnings;
}

void write_findings(const Hdf5Node& file, const Findings& findings) {
  if (const auto* allocation = std::get_if<AllocationSummary>(&findings.summary))
    write_allocation(file, allocation->table);
  if (const auto* centring = std::get_if<CentringSummary>(&findings.summary))
    write_centring(file, centring->table);
  if (const auto* fit = std::get_if<FitSummary>(&findings.summary)) {
    write_fit(file, fit->table);
    if (const auto* none = std::get_if<FitSummary::NoYield>(&fit->outcome)) {
      file.set("reason", none->reason);
      file.set("title", none->title);
      file.set("seed", none->seed);
      file.set("warnings", fmt::format("{}", fmt::join(none->warnings, "\n")));
    }
  }
  if (const YieldSummary* run = findings.run()) write_yield_summary(file, *run);
  if (const auto* sweep = std::get_if<SweepSummary>(&findings.summary)) write_sweep_summary(file, *sweep);
  if (const auto* sensitivity = std::get_if<SensitivitySummary>(&findings.summary))
    write_sensitivity(file, *sensitivity);
  write_table_accounts(file, findings.tables);
}

Findings read_findings(const Hdf5Node& file) {
  Findings findings;
  switch (kind_of(file)) {
    case ResultKind::yield:
      findings.summary = read_yield_summary(file);
      break;
    case ResultKind::sweep:
      findings.summary = read_sweep_summary(file);
      break;
    case ResultKind::sensitivity:
      findings.summary = read_sensitivity(file);
      break;
    case ResultKind::allocation:
      findings.summary = AllocationSummary{read_allocation(file), read_yield_summary(file)};
      break;
    case ResultKind::centring:
      findings.summary = CentringSummary{read_centring(file), read_yield_summary(file)};
      break;
    case ResultKind::fit:
      findings.summary =
          holds_a_run(file)
              ? FitSummary{read_fit(file), read_yield_summary(file)}
              : FitSummary{read_fit(file),
                           FitSummary::NoYield{file.text("reason"), file.text("title"), file.count("seed"),
                                               lines_of(file.text("warnings"))}};
  }
  findings.tables = read_table_accounts(file);
  return findings;
}

YieldSummary read_summary(const std::filesystem::path& result) { return read_run_summary(result); }

YieldSummary read_run_summary(const StoredResult& result) {
  return reading_result(result, [&](const Hdf5Node& file) {
    if (file.has("reason"))
      throw InputError(result.path.string() + " is a fit with no yield, and this needs the result of a run");
    if (!holds_a_run(file))
      throw InputError(fmt::format("{} is the result of a {}, and this needs that of a run",
                                   result.path.string(), name_of(kind_of(file))));
    return read_yield_summary(file);
  });
}

}  // namespace twinyield
