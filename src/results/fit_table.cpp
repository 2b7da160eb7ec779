#include "results/fit_table.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

#include "results/row_table.h"
#include "stats/binomial.h"
#include "text/text.h"

namespace twinyield {
namespace {

void unknown_columns(const auto& visit) {
  visit("unit", &FitTable::Unknown::unit);
  visit("source", &FitTable::Unknown::source);
}

void process_columns(const auto& visit) {
  using Row = FitTable::Process;
  visit("unit", &Row::unit);
  visit("assumed_mean", &Row::assumed_mean);
  visit("assumed_std", &Row::assumed_deviation);
  visit("mean", &Row::mean);
  visit("mean_low", &Row::mean_low);
  visit("mean_high", &Row::mean_high);
  visit("std", &Row::deviation);
  visit("std_low", &Row::deviation_low);
  visit("std_high", &Row::deviation_high);
  visit("mean_determined", &Row::mean_is_determined);
  visit("std_determined", &Row::deviation_is_determined);
}

void tie_columns(const auto& visit) {
  visit("value", &FitTable::Tie::value, "1");
  visit("low", &FitTable::Tie::low, "1");
  visit("high", &FitTable::Tie::high, "1");
}

/// The last three are the further axes of the columns that have some, or for a reader their sizes.
void reel_columns(const auto& visit, const auto& by_input, const auto& by_point, const auto& by_curve) {
  using Row = FitTable::Reel;
  visit("verdict", &Row::verdict);
  visit("reason", &Row::reason);
  visit("explained", &Row::is_explained);
  visit("residual", &Row::residual, "1");
  visit("noise", &Row::noise, "1");
  visit("worst_parameter", &Row::worst_parameter);
  visit("worst_residual", &Row::worst_residual, "1");
  visit("worst_from", &Row::worst_from, "Hz");
  visit("worst_to", &Row::worst_to, "Hz");
  visit("value", &Row::values, by_input, kOwnUnit);
  visit("std", &Row::deviations, by_input, kOwnUnit);
  visit("determined", &Row::determined, by_input, "1");
  visit("frequencies", &Row::frequencies, by_point, "Hz");
  visit("measured", &Row::measured, by_curve, "dB");
  visit("fitted", &Row::fitted, by_curve, "dB");
  visit("residuals", &Row::residuals, by_curve, "dB");
}

}  // namespace

uint64_t FitTable::explained() const { return std::ranges::count_if(reels, &Reel::is_explained); }
uint64_t FitTable::judged() const { return std::ranges::count_if(reels, &Reel::is_judged); }
uint64_t FitTable::passed() const { return std::ranges::count_if(reels, &Reel::passes); }

std::array<double, 2> FitTable::interval() const {
  return undecided_share_interval(passed(), reels.size() - judged(), reels.size());
}

void write_fit(const Hdf5Node& file, const FitTable& table) {
  const Hdf5Node group = file.add_group("fit");
  group.set("yield_before", table.yield_before);
  group.set("more_reels", table.more_reels);
  group.set("combinations", fmt::format("{}", fmt::join(table.combinations, "\n")));
  const RowWriter unknowns(group, "input", table.unknowns, &FitTable::Unknown::key);
  unknown_columns(unknowns);
  const Hdf5Node parameter = group.add_axis("parameter", table.parameters);
  std::vector<double> numbers(FitTable::kPoints);
  std::iota(numbers.begin(), numbers.end(), 0);
  const Hdf5Node point = group.add_axis("point", numbers, "1");
  using Axes = Hdf5Node::Axes;
  reel_columns(RowWriter(group, "file", table.reels, &FitTable::Reel::file), Axes{&unknowns.axis()},
               Axes{&point}, Axes{&parameter, &point});
  const Hdf5Node process = group.add_group("process");
  process_columns(RowWriter(process, "key", table.process, &FitTable::Process::input));
  if (!table.stated.empty())
    process_columns(RowWriter(group.add_group("stated"), "key", table.stated, &FitTable::Process::input));
  if (!table.ties.empty())
    tie_columns(RowWriter(group.add_group("between_wires"), "key", table.ties, &FitTable::Tie::input));
}

FitTable read_fit(const Hdf5Node& file) {
  const Hdf5Node group = file.child("fit");
  FitTable table;
  table.yield_before = group.number("yield_before");
  table.more_reels = group.count("more_reels");
  table.combinations = lines_of(group.text("combinations"));
  table.parameters = group.child("parameter_names").read_lines();
  unknown_columns(RowReader(group, "input", table.unknowns, &FitTable::Unknown::key));
  reel_columns(RowReader(group, "file", table.reels, &FitTable::Reel::file), table.unknowns.size(),
               FitTable::kPoints, table.parameters.size() * FitTable::kPoints);
  const Hdf5Node process = group.child("process");
  process_columns(RowReader(process, "key", table.process, &FitTable::Process::input));
  if (group.has_child("stated"))
    process_columns(RowReader(group.child("stated"), "key", table.stated, &FitTable::Process::input));
  if (group.has_child("between_wires"))
    tie_columns(RowReader(group.child("between_wires"), "key", table.ties, &FitTable::Tie::input));
  for (const FitTable::Reel& reel : table.reels) {
    const bool has_values = !reel.values.empty() && !reel.deviations.empty() && !reel.determined.empty();
    const bool has_curves = !reel.measured.empty() && !reel.fitted.empty() && !reel.residuals.empty();
    if (!has_values || has_curves != reel.was_fitted()) throw Hdf5Error("a reel lacks some of its values");
  }
  return table;
}

}  // namespace twinyield
