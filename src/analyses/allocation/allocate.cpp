#include "analyses/allocation/allocate.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analyses/allocation/search.h"
#include "analyses/yield/layout.h"
#include "analyses/yield/yield_job.h"
#include "engine/solvable.h"
#include "engine/threads.h"
#include "results/allocation_table.h"
#include "study/edits.h"
#include "study/toml/read_distribution.h"

namespace twinyield {
namespace {

AllocationTable::Spread spread_of(const Distribution& distribution, bool bounded, double cpk) {
  const double tolerance = 3 * cpk * distribution.standard_deviation();
  const double mean = distribution.mean();
  if (!bounded)
    return {mean, distribution.standard_deviation(), tolerance, mean - tolerance, mean + tolerance};
  const bool measured = distribution.kind() == Distribution::Kind::measured;
  return {mean, distribution.standard_deviation(), tolerance,
          measured ? distribution.quantile(0x1p-53) : distribution.low(),
          measured ? distribution.quantile(1 - 0x1p-53) : distribution.high()};
}

AllocationTable table_of(const ToleranceGroups& groups, const WidestSpreads& found,
                         const StudyDefinition& allocated) {
  AllocationTable table{allocated.allocation.yield,
                        allocated.allocation.cpk,
                        found.yield_before,
                        found.cables_searched,
                        {},
                        allocated.allocation.is_of_assemblies};
  for (size_t i = 0; i < found.log_factors.size(); ++i) {
    const ToleranceGroups::Group& group = groups.all()[i];
    for (const VariedInput* member : group.members) {
      const VariedInput& before = *member;
      AllocationTable::Row& row = table.rows.emplace_back();
      row.input = before.source;
      row.distribution = name_of(before.distribution.kind());
      row.unit = si_unit(before.input->dimension);
      if (found.log_factors[i] > group.widest - 0.02) row.held = "widest";
      if (group.floored && found.log_factors[i] < group.narrowest + 0.02) row.held = "floor";
      if (group.fixed) row.held = "fixed";
      row.weight = weight_of(allocated, before);
      row.factor = std::exp(found.log_factors[i]);
      row.before = spread_of(before.distribution, row.is_bounded(), table.cpk);
      row.after = spread_of(varied_by(allocated, before.source).distribution, row.is_bounded(), table.cpk);
    }
  }
  return table;
}

/// The confirming run needs enough samples to see about a hundred failures.
Study with_enough_samples(const Study& study) {
  const StudyDefinition& definition = study.definition();
  const uint64_t needed = static_cast<uint64_t>(std::round(100 / (1 - definition.allocation.yield))) *
                          (definition.allocation.is_of_assemblies ? definition.pairs() : 1);
  const uint64_t assemblies = (std::max(definition.sampling.samples, needed) - 1) / definition.pairs() + 1;
  return edited(study, {set_samples(assemblies * definition.pairs())});
}

}  // namespace

FindingsWithStudy allocate(const Study& study, const JobOptions& options) {
  const auto counts = [&](const Limit& limit) {
    return study.definition().allocation.is_of_assemblies || !limit.has_source(ScalarSource::assembly);
  };
  if (std::ranges::none_of(study.definition().limits, counts))
    throw InputError(fmt::format("the study sets no limit{}, so any spread passes; add a [[limit]]",
                                 study.definition().limits.empty() ? "" : " on a pair"));
  const Study before = with_enough_samples(study);
  const ToleranceGroups groups(before);
  // The outputs are checked first, so that no long search ends in a refusal.
  require_solvable(before.definition());
  layout_of(before.definition());
  if (!options.common.output.empty()) require_replaceable(options.common.output);

  WidestSpreads found;
  JobControl control(options.common);
  if (const uint64_t samples = before.definition().sampling.samples;
      samples > study.definition().sampling.samples)
    control.notice(fmt::format(
        "the samples are raised to {}, so that about a hundred fail at the target yield", samples));
  with_threads(options.common.threads, [&] { found = find_widest_spreads(groups, control); });

  const Study allocated = groups.study_at(found.log_factors);
  const AllocationTable table = table_of(groups, found, allocated.definition());
  return run_new_study(allocated, ResultKind::allocation, options, [&](Findings& findings) {
    YieldSummary run = std::get<YieldSummary>(findings.summary);
    const Share reached = table.is_of_assemblies && run.assembly ? run.assembly->yield : run.yield;
    if (reached.value < table.target) {
      run.warnings.push_back(fmt::format(
          "the fresh cables miss the target{}; allocate again with another seed, or with a higher target",
          reached.high < table.target ? "" : ", though by less than their interval"));
    }
    if (!found.has_converged) {
      run.warnings.emplace_back(
          "the search stopped before it converged, so wider tolerances may also meet the target; allocate "
          "again from the new study");
    }
    findings.summary = AllocationSummary{table, std::move(run)};
  });
}

}  // namespace twinyield
