#include "analyses/fitting/fit_summary.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

#include "analyses/floor/control_chart.h"
#include "results/fields.h"
#include "stats/binomial.h"
#include "text/dates.h"
#include "text/text.h"

namespace twinyield {
namespace {

void list_process(Fields& field, FitTable::Process& row) {
  field("unit", row.unit);
  field("assumed_mean", row.assumed_mean);
  field("assumed_std", row.assumed_deviation);
  field("mean", row.mean);
  field({"mean_low", "mean_interval/0"}, row.mean_low);
  field({"mean_high", "mean_interval/1"}, row.mean_high);
  field("std", row.deviation);
  field({"std_low", "std_interval/0"}, row.deviation_low);
  field({"std_high", "std_interval/1"}, row.deviation_high);
  field("mean_determined", row.mean_is_determined);
  field("std_determined", row.deviation_is_determined);
}

void list_tie(Fields& field, FitTable::Tie& tie) {
  field({"value", "between_wires"}, tie.value, "1");
  field({"low", "between_wires_interval/0"}, tie.low, "1");
  field({"high", "between_wires_interval/1"}, tie.high, "1");
}

/// A date is stored as ISO text, which is empty if there is none.
void list_day(Fields& field, const char* stored, std::optional<double>& day) {
  std::string text = day ? iso_date_and_time(*day) : "";
  field({stored, ""}, text);
  try {
    if (field.is_reading() && !text.empty()) day = read_dates({&text, 1})[0];
  } catch (const DateError&) {
    throw Hdf5Error("one of its dates is none");
  }
}

void list_labels(const FitTable& table, Fields& field, std::vector<std::string>& values) {
  values.resize(table.labels.size());
  for (size_t i = 0; i < values.size(); ++i) field({fmt::format("label{}", i + 1), ""}, values[i]);
}

void list_change(const FitTable& table, Fields& field, FitTable::Change& change) {
  field("kind", change.kind);
  list_labels(table, field, change.where);
  list_day(field, "from", change.from);
  list_day(field, "until", change.until);
  field.derived("where", sheet_row_as_json({}, {{}, change.where}, table.labels)["labels"]);
  for (const auto& [key, day] : {std::pair("from", change.from), {"until", change.until}})
    field.derived(key, day ? Json(iso_date(*day)) : Json());
  field("shift", change.shift);
  field({"shift_low", "shift_interval/0"}, change.low);
  field({"shift_high", "shift_interval/1"}, change.high);
  field("sign_known", change.sign_is_known);
  field("unit", change.unit);
  std::string others = fmt::format("{}", fmt::join(change.alternatives, " "));
  field({"alternatives", ""}, others);
  const std::vector<std::string_view> keys = words_of(others, " ");
  change.alternatives.assign(keys.begin(), keys.end());
  field.derived("alternatives", change.alternatives);
  bool has_cost = change.yields.has_value();
  auto [without, with] = change.yields.value_or(std::array{0.0, 0.0});
  field({"has_yields", ""}, has_cost);
  field({"yield_without", ""}, without, "1");
  field({"yield_with", ""}, with, "1");
  if (has_cost) change.yields = {without, with};
  for (const auto& [key, value] :
       {std::pair("yield_without", without), {"yield_with", with}, {"yield_cost", without - with}})
    field.derived(key, has_cost ? Json(value) : Json());
  field.numbers({"weights", ""}, change.weights, {{"fit/file", table.reels.size()}}, "1");
  if (change.weights.empty()) throw Hdf5Error("a change has no reels");
  for (const size_t k : change.reels()) field.derived("files/-", table.reels[k].file);
}

void list_sheet_row(const FitTable& table, Fields& field, FitTable::Reel& reel) {
  double length = reel.length.value_or(0);
  field({"length", ""}, length, "m");
  if (length > 0) reel.length = length;
  list_day(field, "date", reel.origin.day);
  list_labels(table, field, reel.origin.labels);
  const Json row = sheet_row_as_json(reel.length, reel.origin, table.labels);
  for (const auto& [key, value] : row.items()) field.derived(key, value);
}

void list_margins(const FitTable& table, Fields& field, FitTable::Reel& reel) {
  std::vector<double> margins, judged;
  Json by_name;
  for (size_t l = 0; l < reel.margins.size(); ++l) {
    margins.push_back(reel.margins[l].value_or(0));
    judged.push_back(reel.margins[l] ? 1 : 0);
    by_name[table.limits[l].name] = reel.margins[l] ? Json(margins[l]) : Json();
  }
  field.derived("margins", by_name);
  const Extent limits{"fit/limit", table.limits.size()};
  field.numbers({"margin", ""}, margins, {limits}, Fields::kOwnUnit);
  field.numbers({"judged", ""}, judged, {limits}, "1");
  reel.margins.resize(limits.size);
  for (size_t l = 0; l < std::min(margins.size(), judged.size()); ++l) {
    if (judged[l] != 0) reel.margins[l] = margins[l];
  }
}

void list_reel(const FitTable& table, Fields& field, FitTable::Reel& reel) {
  std::string verdict(name_of(reel.verdict));
  field("verdict", verdict);
  reel.verdict = verdict_named(verdict);
  field("reason", reel.reason);
  field("explained", reel.is_explained);
  if (table.has_sheet) list_sheet_row(table, field, reel);
  if (!table.limits.empty()) list_margins(table, field, reel);
  const auto if_fitted = [&](const char* stored, const char* json) {
    return FieldName(stored, reel.was_fitted() ? json : "");
  };
  field(if_fitted("residual", "residual"), reel.residual, "1");
  field(if_fitted("noise", "noise"), reel.noise, "1");
  field(if_fitted("worst_parameter", "worst_residual/parameter"), reel.worst_parameter);
  field(if_fitted("worst_residual", "worst_residual/residual"), reel.worst_residual, "1");
  field(if_fitted("worst_from", "worst_residual/from"), reel.worst_from, "Hz");
  field(if_fitted("worst_to", "worst_residual/to"), reel.worst_to, "Hz");
  const Extent inputs{"fit/input", table.unknowns.size()};
  const Extent points{"fit/point", FitTable::kPoints};
  field.numbers({"value", ""}, reel.values, {inputs}, Fields::kOwnUnit);
  field.numbers({"std", ""}, reel.deviations, {inputs}, Fields::kOwnUnit);
  field.numbers({"determined", ""}, reel.determined, {inputs}, "1");
  field.numbers({"frequencies", ""}, reel.frequencies, {points}, "Hz");
  for (const auto& [name, curves] :
       {std::pair("measured", &reel.measured), {"fitted", &reel.fitted}, {"residuals", &reel.residuals}}) {
    field.numbers({name, ""}, *curves, {{"fit/parameter", table.parameters.size()}, points}, "dB");
    if (curves->empty() == reel.was_fitted()) throw Hdf5Error("a reel lacks some of its curves");
  }
  if (reel.values.empty() || reel.deviations.empty() || reel.determined.empty())
    throw Hdf5Error("a reel lacks some of its values");
  Json by_key;
  for (size_t i = 0; i < inputs.size; ++i)
    by_key[table.unknowns[i].key] = {
        {"value", reel.values[i]}, {"std", reel.deviations[i]}, {"determined", reel.determined[i] != 0}};
  field.derived("inputs", by_key);
}

void list_fit_table(Fields& field, FitTable& table) {
  field("yield_before", table.yield_before);
  field("more_reels", table.more_reels);
  field("combinations", table.combinations);
  field.rows({"input", ""}, table.unknowns, &FitTable::Unknown::key, "",
             [](Fields& own, FitTable::Unknown& unknown) {
               own("unit", unknown.unit);
               own("source", unknown.source);
             });
  field.axis({"parameter", ""}, table.parameters);
  std::vector<double> points(FitTable::kPoints);
  std::iota(points.begin(), points.end(), 0);
  field.axis({"point", ""}, points, "1");
  if (field.has("boards", !table.boards.empty())) field("boards", table.boards);
  field("yield_now", table.yield_now);
  table.has_sheet = field.has("labels", table.has_sheet);
  if (table.has_sheet) field("labels", table.labels);
  if (field.has("limit", !table.limits.empty())) {
    field.rows({"limit", ""}, table.limits, &FitTable::JudgedLimit::name, "",
               [](Fields& row, FitTable::JudgedLimit& limit) { row("limit_unit", limit.unit); });
  }
  field.rows({"file", "files"}, table.reels, &FitTable::Reel::file, "file",
             std::bind_front(list_reel, std::cref(table)));
  field.derived("changes", Json::array());
  if (field.has("changes", !table.changes.empty())) {
    field.group({"changes", ""}, [&](Fields& own) {
      own.rows({"input", "changes"}, table.changes, &FitTable::Change::input, "input",
               std::bind_front(list_change, std::cref(table)));
    });
  }
  const auto list_rows = [&](const char* group, const char* json, auto& rows, auto label, const auto& list) {
    if (field.has(group, !rows.empty()))
      field.group({group, ""}, [&](Fields& own) { own.rows({"key", json}, rows, label, "", list); });
  };
  list_rows("process", "process", table.process, &FitTable::Process::input, list_process);
  list_rows("stated", "stated", table.stated, &FitTable::Process::input, list_process);
  list_rows("between_wires", "process", table.ties, &FitTable::Tie::input, list_tie);
  for (const FitTable::Unknown& unknown : table.unknowns)
    field.derived("process/" + unknown.source + "/inputs/-", unknown.key);
  field.derived("reels", {{"files", table.reels.size()},
                          {"explained", table.explained()},
                          {"judged", table.judged()},
                          {"passed", table.passed()}});
  if (table.judged() == 0) return;
  field.derived("reels/share", static_cast<double>(table.passed()) / static_cast<double>(table.judged()));
  field.derived("reels/share_interval", table.interval());
}

}  // namespace

std::vector<size_t> FitTable::Change::reels() const {
  std::vector<size_t> places;
  for (size_t k = 0; k < weights.size(); ++k) {
    if (weights[k] > 0) places.push_back(k);
  }
  return places;
}

void FitTable::Reel::set_verdict(std::span<const LimitComparison> judged) {
  verdict = worst_verdict(judged);
  std::ranges::transform(judged, margins.begin(), &LimitComparison::margin);
}

uint64_t FitTable::explained() const { return std::ranges::count_if(reels, &Reel::is_explained); }
uint64_t FitTable::judged() const { return std::ranges::count_if(reels, &Reel::is_judged); }
uint64_t FitTable::passed() const { return std::ranges::count_if(reels, &Reel::passes); }

std::array<double, 2> FitTable::interval() const {
  return undecided_share_interval(passed(), reels.size() - judged(), reels.size());
}

void FitSummary::list_fields(Fields& fields) {
  if (fields.has("reason", !reason.empty())) {
    Summary::list_fields(fields);  // NOLINT(bugprone-parent-virtual-call): there is no run to list.
    for (const char* key : {"yield", "yield_interval", "study"}) fields.derived(key, nullptr);
    fields("reason", reason);
    fields.derived("limits", Json::array());
  } else {
    RunSummary::list_fields(fields);
  }
  fields.group({"fit", ""}, [&](Fields& field) { list_fit_table(field, table); });
}

}  // namespace twinyield
