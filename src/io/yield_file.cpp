#include "io/yield_file.h"

#include <fmt/format.h>

#include <numeric>

#include "io/result_format.h"
#include "io/summary_attributes.h"
#include "io/version.h"
#include "math/instruction_sets.h"

namespace twinyield {
namespace {

std::filesystem::path replaceable(const std::filesystem::path& path) {
  require_replaceable(path);
  return path;
}

void require_room(const std::filesystem::path& beside, const std::filesystem::path& name, uint64_t bytes) {
  std::error_code unknown;
  const auto space = std::filesystem::space(beside, unknown);
  if (unknown || space.capacity == 0 || space.available >= bytes) return;
  throw InputError(fmt::format("{} would take {:.1f} MB, and its disk has {:.1f} MB free", name.string(),
                               static_cast<double>(bytes) / 1e6, static_cast<double>(space.available) / 1e6));
}

Hdf5Node filled_axis(const Hdf5Node& group, const std::string& name, const std::vector<double>& values,
                     std::string_view units) {
  Hdf5Node axis = group.add_axis<double>(name, values.size(), units);
  axis.write(values);
  return axis;
}

std::vector<int64_t> counting_from(uint64_t first, size_t count) {
  std::vector<int64_t> numbers(count);
  std::iota(numbers.begin(), numbers.end(), first);
  return numbers;
}

}  // namespace

uint64_t YieldLayout::expected_bytes() const {
  constexpr uint64_t kPerDataset = 600;
  const uint64_t columns = 1 + inputs.size() + metrics.size() + scalars.size() + 2 * limits.size();
  const uint64_t per_cable = columns + (curves ? metrics.size() * frequencies.size() : 0);
  const uint64_t over_frequency = 1 + metrics.size() * (6 + quantiles.size()) + 2 * limits.size();
  const uint64_t drawn = (2 * outline.size() + 1) * outline.front().points.size();
  return sizeof(double) * (samples * per_cable + over_frequency * frequencies.size() + drawn) + samples +
         kPerDataset * (columns + over_frequency + 2 * outline.size()) + study_text.size();
}

template <class Action>
void YieldFile::naming_the_file(Action action) const {
  try {
    action();
  } catch (const Hdf5Error& error) {
    throw std::runtime_error(fmt::format("cannot write {}: {}", path_.string(), error.what()));
  }
}

YieldFile::YieldFile(const std::filesystem::path& path, YieldLayout layout)
    : path_(replaceable(path)), layout_(std::move(layout)), pending_(path) {
  naming_the_file([&] {
    file_ = Hdf5Node::create_file(pending_.path());
    require_room(pending_.path(), path_, layout_.expected_bytes());
    file_.set("format", kResultFormat);
    file_.set("format_version", kResultFormatVersion);
    file_.set("kind", "yield");
    file_.set("version", program_version());
    file_.set("commit", program_commit());
    file_.set("instruction_set", instruction_set_in_use());
    file_.add_text("study", layout_.study_text);
    create_axes();
    create_columns();
    create_limits();
    write_outline();
  });
}

void YieldFile::create_axes() {
  nodes_.frequency = filled_axis(file_, "frequency", layout_.frequencies, "Hz");
  nodes_.quantile = filled_axis(file_, "quantile", layout_.quantiles, "1");
  nodes_.sample = file_.add_axis<int64_t>("sample", layout_.samples, "1");
}

void YieldFile::create_columns() {
  nodes_.status = file_.add_dataset<uint8_t>("status", {&nodes_.sample}, "1");
  const auto add_all = [](const Hdf5Node& group, const std::vector<YieldLayout::Column>& columns,
                          std::initializer_list<const Hdf5Node*> axes, bool gapped) {
    std::vector<Hdf5Node> datasets;
    for (const auto& [name, unit, meaning] : columns) {
      datasets.push_back(gapped ? group.add_gapped_dataset(name, axes, unit)
                                : group.add_dataset<double>(name, axes, unit));
      datasets.back().set("long_name", meaning);
    }
    return datasets;
  };
  nodes_.inputs = add_all(file_.add_group("inputs"), layout_.inputs, {&nodes_.sample}, false);
  nodes_.worst = add_all(file_.add_group("worst"), layout_.metrics, {&nodes_.sample}, true);
  const Hdf5Node scalars = file_.add_group("scalars");
  scalars.set("scalar_frequency", layout_.scalar_frequency);
  nodes_.scalars = add_all(scalars, layout_.scalars, {&nodes_.sample}, true);
  if (layout_.curves) {
    nodes_.curves =
        add_all(file_.add_group("curves"), layout_.metrics, {&nodes_.sample, &nodes_.frequency}, true);
  }
}

void YieldFile::create_limits() {
  const Hdf5Node limits = file_.add_group("limits");
  for (const YieldLayout::Limit& limit : layout_.limits) {
    const Hdf5Node group = limits.add_group(limit.name);
    nodes_.margins.push_back(group.add_gapped_dataset("margin", {&nodes_.sample}, limit.unit));
    nodes_.margin_frequencies.push_back(group.add_gapped_dataset("frequency", {&nodes_.sample}, "Hz"));
    const auto write_bound = [&](const std::string& side, const YieldLayout::Bound& bound) {
      if (bound.values.empty()) return;
      const Hdf5Node axis = filled_axis(group, side + "_frequency", bound.frequencies, "Hz");
      group.add_dataset<double>(side, {&axis}, limit.unit).write(bound.values);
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

void YieldFile::write(const CableRows& rows) {
  naming_the_file([&] {
    const auto write_all = [&](const std::vector<Hdf5Node>& datasets, const CableRows::Columns& columns) {
      for (size_t i = 0; i < datasets.size(); ++i) datasets[i].write(columns[i], rows.first);
    };
    nodes_.sample.write(counting_from(rows.first, rows.status.size()), rows.first);
    nodes_.status.write(rows.status, rows.first);
    write_all(nodes_.inputs, rows.inputs);
    write_all(nodes_.worst, rows.worst);
    write_all(nodes_.scalars, rows.scalars);
    write_all(nodes_.margins, rows.margins);
    write_all(nodes_.margin_frequencies, rows.margin_frequencies);
    write_all(nodes_.curves, rows.curves);
  });
  constexpr uint64_t kRowsPerFlush = 32768;
  unflushed_rows_ += rows.status.size();
  if (unflushed_rows_ >= kRowsPerFlush) {
    pending_.start_flush();
    unflushed_rows_ = 0;
  }
}

void YieldFile::write_statistics(const std::vector<MetricCurves>& statistics) const {
  const Hdf5Node all = file_.add_group("statistics");
  for (size_t m = 0; m < statistics.size(); ++m) {
    const MetricCurves& curves = statistics[m];
    const YieldLayout::Column& metric = layout_.metrics[m];
    const Hdf5Node group = all.add_group(metric.name);
    group.set("long_name", metric.meaning);
    const auto add = [&](const std::string& name, const std::vector<double>& values) {
      Hdf5Node dataset = group.add_dataset<double>(name, {&nodes_.frequency}, metric.unit);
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
        group.add_dataset<double>("quantiles", {&nodes_.quantile, &nodes_.frequency}, metric.unit);
    quantiles.write(curves.quantiles);
    quantiles.set("largest_error", curves.quantile_error);
  }
}

void YieldFile::finish(const std::vector<MetricCurves>& statistics, const YieldSummary& summary) {
  naming_the_file([&] {
    write_statistics(statistics);
    write_summary(file_, summary);
    file_.set("complete", uint64_t{1});
    nodes_ = {};
    file_.close();
  });
  // Another kind of file may have taken the name while the cables were solved.
  require_replaceable(path_);
  pending_.commit();
}

}  // namespace twinyield
