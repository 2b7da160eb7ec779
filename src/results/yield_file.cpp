#include "results/yield_file.h"

#include <fmt/format.h>
#include <numeric>

namespace twinyield {
namespace {

std::vector<int64_t> counting_from(uint64_t first, size_t count) {
  std::vector<int64_t> numbers(count);
  std::iota(numbers.begin(), numbers.end(), first);
  return numbers;
}

}  // namespace

uint64_t YieldLayout::expected_bytes() const {
  constexpr uint64_t kPerDataset = 600;
  const uint64_t columns = 1 + inputs.size() + metrics.size() + scalars.size() + 2 * limits.size();
  uint64_t points = 0;
  for (const Column& metric : metrics) points += points_of(metric).size();
  const uint64_t per_cable = columns + (curves ? points : 0);
  const uint64_t over_frequency = 1 + metrics.size() * (6 + quantiles.size()) + 2 * limits.size();
  const uint64_t drawn = (2 * outline.size() + 1) * outline.front().points.size();
  return sizeof(double) * (samples * per_cable + (6 + quantiles.size()) * points +
                           (1 + 2 * limits.size()) * frequencies.size() + times.size() + drawn) +
         samples + kPerDataset * (columns + over_frequency + 2 * outline.size()) + study_text.size();
}

YieldFile::YieldFile(const Hdf5Node& file, YieldLayout layout)
    : file_(file),
      layout_(std::move(layout)),
      frequency_(file.add_axis("frequency", layout_.frequencies, "Hz")),
      quantile_(file.add_axis("quantile", layout_.quantiles, "1")),
      sample_(file.add_axis<int64_t>("sample", layout_.samples, "1")) {
  if (!layout_.times.empty()) time_ = file.add_axis("time", layout_.times, "s");
  if (layout_.rise_time > 0) file.set("rise_time", layout_.rise_time);
  create_columns();
  create_limits();
  write_outline();
}

void YieldFile::create_columns() {
  status_ = file_.add_dataset<uint8_t>("status", {&sample_}, "1");
  enum Kind : uint8_t { kInput, kValue, kCurve };
  const auto add_all = [&](const Hdf5Node& group, const std::vector<YieldLayout::Column>& columns,
                           Kind kind) {
    std::vector<Hdf5Node> datasets;
    for (const YieldLayout::Column& column : columns) {
      Hdf5Node::Axes axes{&sample_};
      if (kind == kCurve) axes.push_back(axis_of(column));
      datasets.push_back(kind == kInput ? group.add_dataset<double>(column.name, axes, column.unit)
                                        : group.add_gapped_dataset(column.name, axes, column.unit));
      datasets.back().set("long_name", column.meaning);
      if (column.is_over_time) datasets.back().set("reference", column.reference);
    }
    return datasets;
  };
  inputs_ = add_all(file_.add_group("inputs"), layout_.inputs, kInput);
  worst_ = add_all(file_.add_group("worst"), layout_.metrics, kValue);
  const Hdf5Node scalars = file_.add_group("scalars");
  scalars.set("scalar_frequency", layout_.scalar_frequency);
  scalars_ = add_all(scalars, layout_.scalars, kValue);
  if (layout_.curves) curves_ = add_all(file_.add_group("curves"), layout_.metrics, kCurve);
}

void YieldFile::create_limits() {
  const Hdf5Node limits = file_.add_group("limits");
  for (const YieldLayout::Limit& limit : layout_.limits) {
    const Hdf5Node group = limits.add_group(limit.name);
    margins_.push_back(group.add_gapped_dataset("margin", {&sample_}, limit.unit));
    const std::string position = limit.is_over_time ? "time" : "frequency";
    const std::string_view position_unit = limit.is_over_time ? "s" : "Hz";
    margin_positions_.push_back(group.add_gapped_dataset(position, {&sample_}, position_unit));
    const auto write_bound = [&](const std::string& side, const YieldLayout::Bound& bound) {
      if (bound.values.empty()) return;
      const Hdf5Node axis =
          group.add_axis(fmt::format("{}_{}", side, position), bound.positions, position_unit);
      const Hdf5Node values = group.add_dataset<double>(side, {&axis}, limit.unit);
      values.write(bound.values);
      if (bound.scales_with_length) values.set("scales_with_length", uint64_t{1});
    };
    write_bound("min", limit.min);
    write_bound("max", limit.max);
  }
}

void YieldFile::write_outline() const {
  const Hdf5Node outline = file_.add_group("outline");
  const size_t count = layout_.outline.front().points.size();
  const Hdf5Node point = outline.add_axis<int64_t>("point", count, "1");
  point.write(counting_from(0, count));
  for (const YieldLayout::Part& part : layout_.outline) {
    std::vector<double> x;
    std::vector<double> y;
    for (const std::complex<double> at : part.points) {
      x.push_back(at.real());
      y.push_back(at.imag());
    }
    outline.add_dataset<double>(part.name + "_x", {&point}, "m").write(x);
    outline.add_dataset<double>(part.name + "_y", {&point}, "m").write(y);
  }
}

void YieldFile::write(const CableRows& rows) const {
  const auto write_all = [&](const std::vector<Hdf5Node>& datasets, const CableRows::Columns& columns) {
    for (size_t i = 0; i < datasets.size(); ++i) datasets[i].write(columns[i], rows.first);
  };
  sample_.write(counting_from(rows.first, rows.status.size()), rows.first);
  status_.write(rows.status, rows.first);
  write_all(inputs_, rows.inputs);
  write_all(worst_, rows.worst);
  write_all(scalars_, rows.scalars);
  write_all(margins_, rows.margins);
  write_all(margin_positions_, rows.margin_positions);
  write_all(curves_, rows.curves);
}

void YieldFile::write_statistics(const std::vector<MetricCurves>& statistics, bool balanced) const {
  const Hdf5Node all = file_.add_group("statistics");
  for (size_t m = 0; m < statistics.size(); ++m) {
    const MetricCurves& curves = statistics[m];
    const YieldLayout::Column& metric = layout_.metrics[m];
    const Hdf5Node group = all.add_group(metric.name);
    group.set("long_name", metric.meaning);
    const auto add = [&](const std::string& name, const std::vector<double>& values) {
      Hdf5Node dataset = group.add_dataset<double>(name, {axis_of(metric)}, metric.unit);
      dataset.write(values);
      return dataset;
    };
    add("nominal", curves.nominal);
    add("mean", curves.mean);
    add("std", curves.standard_deviation);
    add("min", curves.min);
    add("max", curves.max);
    add("worst_cable", curves.worst_cable).set("sample", curves.worst_sample);
    const Hdf5Node quantiles =
        group.add_dataset<double>("quantiles", {&quantile_, axis_of(metric)}, metric.unit);
    quantiles.write(curves.quantiles);
    quantiles.set("largest_error", curves.quantile_error);
  }
  file_.set("balanced", uint64_t{balanced});
}

}  // namespace twinyield
