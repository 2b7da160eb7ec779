#include "results/sensitivity_file.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "text/text.h"

namespace twinyield {
namespace {

/// This is one dataset of indices: a part of the index, of one order, for the inputs or for the groups.
struct Column {
  std::string name;
  bool of_groups;
  size_t first;
  size_t count;
  std::vector<SobolIndex> SobolIndices::* order;
  double SobolIndex::* part;
};

std::vector<Column> columns_of(const SensitivitySummary& summary) {
  std::vector<Column> columns;
  for (const bool groups : {false, true}) {
    const size_t count = groups ? summary.groups.size() : summary.inputs.size();
    if (count == 0) continue;
    for (const auto& [name, order] :
         {std::pair("first", &SobolIndices::first), {"total", &SobolIndices::total}}) {
      for (const auto& [suffix, part] :
           {std::pair("", &SobolIndex::value), {"_low", &SobolIndex::low}, {"_high", &SobolIndex::high}}) {
        columns.push_back({fmt::format("{}{}{}", groups ? "group_" : "", name, suffix), groups,
                           groups ? summary.inputs.size() : 0, count, order, part});
      }
    }
  }
  return columns;
}

struct Axes {
  Hdf5Node input, group, frequency;
};

void write_indices(const Hdf5Node& node, const SensitivitySummary& summary, const Axes& axes,
                   std::span<const SobolIndices> indices, bool over_frequency) {
  for (const Column& column : columns_of(summary)) {
    Hdf5Node::Axes on{column.of_groups ? &axes.group : &axes.input};
    if (over_frequency) on.push_back(&axes.frequency);
    std::vector<double> values;
    for (size_t i = 0; i < column.count; ++i) {
      for (const SobolIndices& set : indices)
        values.push_back((set.*column.order)[column.first + i].*column.part);
    }
    node.add_dataset<double>(column.name, on, "1").write(values);
  }
}

std::vector<SobolIndices> read_indices(const Hdf5Node& node, const SensitivitySummary& summary, size_t sets) {
  const std::vector<SobolIndex> zeros(summary.inputs.size() + summary.groups.size());
  std::vector<SobolIndices> indices(sets, {zeros, zeros});
  for (const Column& column : columns_of(summary)) {
    const std::vector<double> values = node.child(column.name).read_exactly(column.count * sets);
    for (size_t i = 0; i < values.size(); ++i)
      (indices[i % sets].*column.order)[column.first + i / sets].*column.part = values[i];
  }
  return indices;
}

void write_output(const Hdf5Node& node, const SensitivitySummary& summary, const Axes& axes,
                  const SobolIndices& indices) {
  node.set("mean", indices.mean);
  node.set("std", indices.standard_deviation);
  write_indices(node, summary, axes, std::span(&indices, 1), false);
}

SobolIndices read_output(const Hdf5Node& node, const SensitivitySummary& summary) {
  SobolIndices indices = read_indices(node, summary, 1).front();
  indices.mean = node.number("mean");
  indices.standard_deviation = node.number("std");
  return indices;
}

auto counts_of(auto& summary) {
  return std::array{std::pair("seed", &summary.seed), std::pair("samples", &summary.samples),
                    std::pair("samples_used", &summary.samples_used),
                    std::pair("samples_needed", &summary.samples_needed),
                    std::pair("cables", &summary.cables)};
}

}  // namespace

double SensitivitySummary::Output::uncertainty() const {
  double widest = 0;
  for (const SobolIndex& index : indices.total)
    widest = std::max({widest, index.high - index.value, index.value - index.low});
  return widest;
}

std::vector<size_t> SensitivitySummary::separate_factors() const {
  std::vector<size_t> factors;
  std::set<std::string_view> taken;
  const auto take = [&](size_t factor, const std::string& members) {
    const std::vector<std::string_view> names = split(members, '+');
    if (std::ranges::any_of(names, [&](std::string_view name) { return taken.contains(name); })) return;
    taken.insert(names.begin(), names.end());
    factors.push_back(factor);
  };
  for (size_t i = 0; i < groups.size(); ++i) take(inputs.size() + i, group_members[i]);
  for (size_t i = 0; i < inputs.size(); ++i) take(i, inputs[i]);
  return factors;
}

std::vector<SensitivitySummary::OverFrequency> SensitivitySummary::distinct_over_frequency() const {
  std::vector<OverFrequency> distinct;
  for (const OverFrequency& curves : over_frequency) {
    const auto twin = std::ranges::find(distinct, curves.indices, &OverFrequency::indices);
    if (twin == distinct.end()) {
      distinct.push_back(curves);
    } else {
      twin->metric += ", " + curves.metric;
    }
  }
  return distinct;
}

void write_sensitivity(const Hdf5Node& file, const SensitivitySummary& summary) {
  file.set("title", summary.title);
  for (const auto& [name, count] : counts_of(summary)) file.set(name, *count);
  file.set("surrogate_error", summary.surrogate_error);
  file.set("warnings", fmt::format("{}", fmt::join(summary.warnings, "\n")));
  Axes axes{
      file.add_axis("input", summary.inputs), {}, file.add_axis("frequency", summary.frequencies, "Hz")};
  if (!summary.groups.empty()) {
    axes.group = file.add_axis("group", summary.groups);
    file.add_lines("group_members", summary.group_members);
  }
  const Hdf5Node outputs = file.add_group("sensitivity");
  for (const SensitivitySummary::Output& output : summary.outputs) {
    const Hdf5Node group = outputs.add_group(output.name);
    group.set("long_name", output.meaning);
    group.set("output_units", output.unit);
    if (output.failing) group.set("failing", *output.failing);
    write_output(group, summary, axes, output.indices);
  }
  if (summary.existence) write_output(file.add_group("existence"), summary, axes, *summary.existence);
  const Hdf5Node curves = file.add_group("over_frequency");
  for (const auto& [metric, indices] : summary.over_frequency)
    write_indices(curves.add_group(metric), summary, axes, indices, true);
}

SensitivitySummary read_sensitivity(const Hdf5Node& file) {
  SensitivitySummary summary;
  summary.title = file.text("title");
  for (const auto& [name, count] : counts_of(summary)) *count = file.count(name);
  summary.surrogate_error = file.number("surrogate_error");
  summary.warnings = lines_of(file.text("warnings"));
  summary.inputs = file.child("input_names").read_lines();
  summary.frequencies = file.child("frequency").read();
  if (file.has_child("group")) {
    summary.groups = file.child("group_names").read_lines();
    summary.group_members = file.child("group_members").read_lines();
  }
  if (summary.inputs.empty() || summary.frequencies.empty() ||
      summary.groups.size() != summary.group_members.size())
    throw Hdf5Error("its axes do not add up");
  for (const std::string& name : file.child("sensitivity").children()) {
    const Hdf5Node group = file.child("sensitivity/" + name);
    summary.outputs.push_back(
        {name, group.text("long_name"), group.text("output_units"), read_output(group, summary)});
    if (group.has("failing")) summary.outputs.back().failing = group.number("failing");
  }
  if (file.has_child("existence")) summary.existence = read_output(file.child("existence"), summary);
  for (const std::string& metric : file.child("over_frequency").children())
    summary.over_frequency.push_back(
        {metric, read_indices(file.child("over_frequency/" + metric), summary, summary.frequencies.size())});
  return summary;
}

}  // namespace twinyield
