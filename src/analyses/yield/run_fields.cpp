// docs/result-file.md and docs/commands.md give the meaning of each field.
#include "analyses/yield/columns.h"
#include "analyses/yield/run_summary.h"
#include "cable/status.h"
#include "results/fields.h"

namespace twinyield {
namespace {

void list_share(Fields& field, Share& share) {
  field("yield", share.value);
  field({"yield_low", "yield_interval/0"}, share.low);
  field({"yield_high", "yield_interval/1"}, share.high);
  const auto ppm = [](double passing) { return 1e6 - 1e6 * passing; };
  field.derived("failures_ppm", ppm(share.value));
  field.derived("failures_ppm_interval", {ppm(share.high), ppm(share.low)});
}

void list_limit(Fields& field, LimitSummary& limit) {
  field("metric", limit.metric);
  // The layout has written the units.
  if (!field.is_writing())
    field.group({"margin", ""}, [&](Fields& margin) { margin({"units", "unit"}, limit.unit); });
  list_share(field, limit.yield);
  field("tightest_frequency", limit.tightest_frequency);
  field("worst_sample", limit.worst_sample);
  field("worst_margin", limit.worst_margin);
  field("worst_frequency", limit.worst_frequency);
  field("tightest_time", limit.tightest_time);
  field("worst_time", limit.worst_time);
  field("assembly_yield", limit.assembly_yield);
  if (field.has("above_cutoff", limit.is_above_cutoff)) field("above_cutoff", limit.is_above_cutoff);
}

void list_metric(Fields& field, MetricSummary& metric) {
  if (!field.is_writing()) field({"units", "unit"}, metric.unit);
  field.derived("is_curve", metric.is_curve());
  field("nominal", metric.nominal);
  field("mean", metric.mean);
  field("std", metric.standard_deviation);
  field("min", metric.min);
  field("max", metric.max);
  field("worst_sample", metric.worst_sample);
}

void list_checks(Fields& field, YieldSummary& run) {
  const auto in = [](const std::string& part, const char* name) {
    return FieldName(part + "_" + name, part + "/" + name);
  };
  field.optional("surrogate_used", run.surrogate, [&](SurrogateCheck& check) {
    field(in("surrogate", "used"), check.used);
    field(in("surrogate", "solves"), check.solves);
    field(in("surrogate", "checked"), check.checked);
    field(in("surrogate", "error"), check.error);
    field(in("surrogate", "impedance_error"), check.impedance_error);
    field(in("surrogate", "delay_error"), check.delay_error);
    field(in("surrogate", "skew_error"), check.skew_error);
    field(in("surrogate", "error_near_limits"), check.error_near_limits);
    field(in("surrogate", "screens"), check.screens);
  });
  field.optional("long_steps_used", run.long_steps, [&](LongStepCheck& check) {
    field(in("long_steps", "used"), check.used);
    field(in("long_steps", "checked"), check.checked);
    field(in("long_steps", "error"), check.error);
  });
  field.optional("audit_cables", run.audit, [&](Audit& audit) {
    field(in("audit", "cables"), audit.cables);
    field(in("audit", "approximations"), audit.approximations);
    for (const LimitSummary& limit : run.limits) {
      field.group({"limits/" + limit.name, ""}, [&](Fields& own) {
        own({"audit_error", ""}, audit.errors[limit.name]);
        if (own.has("guard_band", audit.guard_bands.contains(limit.name)))
          own({"guard_band", ""}, audit.guard_bands[limit.name]);
      });
    }
    field.derived("audit/errors", audit.errors);
    field.derived("audit/guard_bands", audit.guard_bands);
  });
}

/// The file has one list of all the statuses that occur, and the JSON one for each kind.
void list_statuses(Fields& field, YieldSummary& run) {
  std::vector<ImpossibleCables> all{{0, "the cable can exist", run.samples - run.invalid - run.unsolved}};
  for (const auto& [key, causes] :
       {std::pair("impossible", &run.impossible), {"unsolved_by_cause", &run.unsolved_by_cause}}) {
    Json list = Json::array();
    for (const ImpossibleCables& cables : *causes)
      list.push_back(
          {{"status", all.emplace_back(cables).status}, {"reason", cables.reason}, {"count", cables.count}});
    field.derived(key, list);
  }
  std::ranges::sort(all, {}, &ImpossibleCables::status);
  std::vector<uint8_t> codes;
  std::vector<int64_t> counts;
  std::vector<std::string> reasons;
  for (const auto& [status, reason, count] : all) {
    codes.push_back(static_cast<uint8_t>(status));
    counts.push_back(static_cast<int64_t>(count));
    reasons.push_back(reason);
  }
  field({"codes", ""}, codes);
  field({"counts", ""}, counts);
  field({"reasons", ""}, reasons);
  if (counts.size() != codes.size() || reasons.size() != codes.size())
    throw Hdf5Error("its statuses do not add up");
  for (size_t i = all.size(); i < codes.size(); ++i) {
    const bool is_counted_apart = run.unsolved > 0 && is_unsolved(static_cast<Status>(codes[i]));
    (is_counted_apart ? run.unsolved_by_cause : run.impossible)
        .push_back({codes[i], reasons[i], static_cast<uint64_t>(counts[i])});
  }
}

void list_run(Fields& fields, YieldSummary& yield) {
  fields("samples", yield.samples);
  fields("passed", yield.passed);
  fields("invalid", yield.invalid);
  fields("unsolved", yield.unsolved);
  list_share(fields, yield.yield);
  if (fields.has("readings", yield.readings > 0)) fields("readings", yield.readings);
  fields("cutoff", yield.cutoff);
  fields.optional("assembly", yield.assembly, [&](AssemblySummary& assembly) {
    fields.group("assembly", [&](Fields& field) {
      field("pairs", assembly.pairs);
      field("assemblies", assembly.assemblies);
      field("passed", assembly.passed);
      list_share(field, assembly.yield);
    });
  });
  fields.children("limits", yield.limits, &LimitSummary::name, "name", list_limit);
  for (const bool is_curve : {true, false}) {
    fields.children<MetricSummary>(
        {is_curve ? "worst" : "scalars", "metrics"}, yield.metrics, &MetricSummary::name, "", list_metric,
        [&](const MetricSummary& metric) { return metric.is_curve() == is_curve; });
  }
  fields.group({"status", ""}, [&](Fields& field) { list_statuses(field, yield); });
  if (const auto worst = worst_cable(yield)) fields.derived("worst_sample", *worst);
  if (const LimitSummary* limit = costliest_limit(yield)) fields.derived("costliest_limit", limit->name);
  list_checks(fields, yield);
  if (fields.has("conditions", !yield.conditions.empty()))
    fields.children("conditions", yield.conditions, &YieldSummary::condition, "name", list_run);
}

}  // namespace

void RunSummary::list_fields(Fields& fields) {
  Summary::list_fields(fields);
  std::tie(yield.title, yield.seed, yield.warnings) = std::tie(title, seed, warnings);
  list_run(fields, yield);
}

}  // namespace twinyield
