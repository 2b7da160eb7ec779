#include "results/sweep_file.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "text/number.h"
#include "text/text.h"

namespace twinyield {
namespace {

constexpr std::array<const char*, 3> kYields{"yield", "yield_low", "yield_high"};
constexpr std::array<const char*, 5> kMoments{"nominal", "mean", "std", "min", "max"};

}  // namespace

bool SweptKey::has_words() const {
  return unit == "1" && std::ranges::any_of(labels, [](const std::string& label) {
           return read_number(label).reading == TypedNumber::Reading::none;
         });
}

std::vector<uint64_t> place_on_grid(std::span<const SweptKey> axes, uint64_t point) {
  std::vector<uint64_t> place(axes.size());
  for (size_t axis = axes.size(); axis-- > 0; point /= axes[axis].values.size())
    place[axis] = point % axes[axis].values.size();
  return place;
}

uint64_t points_of(std::span<const SweptKey> axes) {
  uint64_t points = 1;
  for (const SweptKey& axis : axes) points *= axis.values.size();
  return points;
}

std::string axis_name(const std::string& key) {
  return key.find('.') == std::string::npos ? "swept." + key : key;
}

SweepCells cells_of(const YieldSummary& summary, const std::vector<MetricCurves>& statistics) {
  SweepCells cells{
      {"samples", {static_cast<double>(summary.samples)}},
      {"invalid", {static_cast<double>(summary.invalid)}},
      {"unsolved", {static_cast<double>(summary.unsolved)}},
      {"surrogate_error", {summary.surrogate && summary.surrogate->used ? summary.surrogate->error : 0}}};
  const auto add_yield = [&](const std::string& group, const Share& share) {
    const std::array values{share.value, share.low, share.high};
    for (size_t i = 0; i < values.size(); ++i) cells[group + kYields[i]] = {values[i]};
  };
  add_yield("", summary.yield);
  for (const LimitSummary& limit : summary.limits) {
    add_yield("limits/" + limit.name + "/", limit.yield);
    cells["limits/" + limit.name + "/worst_margin"] = {limit.worst_margin};
  }
  for (const MetricSummary& metric : summary.metrics) {
    const std::array values{metric.nominal, metric.mean, metric.standard_deviation, metric.min, metric.max};
    for (size_t i = 0; i < values.size(); ++i)
      cells[fmt::format("{}/{}/{}", metric.is_curve() ? "worst" : "scalars", metric.name, kMoments[i])] = {
          values[i]};
  }
  for (size_t m = 0; m < statistics.size(); ++m) {
    const MetricCurves& of = statistics[m];
    const std::string group = "statistics/" + summary.metrics[m].name + "/";
    const std::array curves{&of.nominal, &of.mean, &of.standard_deviation, &of.min, &of.max};
    for (size_t i = 0; i < curves.size(); ++i) cells[group + kMoments[i]] = *curves[i];
    cells[group + "quantiles"] = of.quantiles;
  }
  return cells;
}

uint64_t SweepFile::expected_bytes(std::span<const SweptKey> axes, const YieldLayout& layout) {
  const uint64_t per_metric =
      kMoments.size() + (kMoments.size() + layout.quantiles.size()) * layout.frequencies.size();
  const uint64_t per_point = 7 + 4 * layout.limits.size() + kMoments.size() * layout.scalars.size() +
                             per_metric * layout.metrics.size();
  return sizeof(double) * points_of(axes) * per_point + layout.study_text.size() + 100'000;
}

void SweepFile::add(const Hdf5Node& group, const std::string& path, std::string_view unit,
                    const Hdf5Node::Axes& more) {
  Hdf5Node::Axes axes;
  for (const Hdf5Node& scale : scales_) axes.push_back(&scale);
  axes.insert(axes.end(), more.begin(), more.end());
  datasets_.emplace(path, group.add_dataset<double>(path.substr(path.rfind('/') + 1), axes, unit));
}

SweepFile::SweepFile(const Hdf5Node& file, std::vector<SweptKey> axes, const YieldLayout& layout,
                     const std::vector<std::string>& limit_metrics)
    : file_(file), axes_(std::move(axes)) {
  std::vector<std::string> keys;
  for (const SweptKey& axis : axes_) {
    keys.push_back(axis.key);
    scales_.push_back(file.add_axis(axis_name(axis.key), axis.values, axis.unit));
  }
  file.set("axes", fmt::format("{}", fmt::join(keys, "\n")));
  const Hdf5Node labels = file.add_group("labels");
  for (size_t i = 0; i < axes_.size(); ++i) labels.add_lines(axis_name(keys[i]) + ".text", axes_[i].labels);
  for (const char* name : {"yield", "yield_low", "yield_high", "samples", "invalid", "unsolved"})
    add(file, name, "1");
  add(file, "surrogate_error", "dB");

  const Hdf5Node limits = file.add_group("limits");
  for (size_t l = 0; l < layout.limits.size(); ++l) {
    const YieldLayout::Limit& limit = layout.limits[l];
    const Hdf5Node group = limits.add_group(limit.name);
    group.set("metric", limit_metrics[l]);
    for (const char* name : kYields) add(group, fmt::format("limits/{}/{}", limit.name, name), "1");
    add(group, fmt::format("limits/{}/worst_margin", limit.name), limit.unit);
  }
  const auto add_moments = [&](const std::string& name, const std::vector<YieldLayout::Column>& columns,
                               const Hdf5Node::Axes& more) {
    const Hdf5Node all = file.add_group(name);
    for (const YieldLayout::Column& column : columns) {
      const Hdf5Node group = all.add_group(column.name);
      group.set("long_name", column.meaning);
      for (const char* moment : kMoments)
        add(group, fmt::format("{}/{}/{}", name, column.name, moment), column.unit, more);
    }
  };
  add_moments("worst", layout.metrics, {});
  add_moments("scalars", layout.scalars, {});
  if (layout.frequencies.empty()) return;
  const Hdf5Node frequency = file.add_axis("frequency", layout.frequencies, "Hz");
  const Hdf5Node quantile = file.add_axis("quantile", layout.quantiles, "1");
  add_moments("statistics", layout.metrics, {&frequency});
  for (const YieldLayout::Column& metric : layout.metrics) {
    const std::string path = "statistics/" + metric.name;
    add(file.child(path), path + "/quantiles", metric.unit, {&quantile, &frequency});
  }
}

void SweepFile::write(uint64_t point, const SweepCells& cells) const {
  const std::vector<uint64_t> place = place_on_grid(axes_, point);
  for (const auto& [path, dataset] : datasets_) dataset.write_under(place, cells.at(path));
}

void SweepFile::finish(const std::string& title, uint64_t seed,
                       const std::vector<std::string>& warnings) const {
  file_.set("title", title);
  file_.set("seed", seed);
  file_.set("warnings", fmt::format("{}", fmt::join(warnings, "\n")));
}

SweepSummary read_sweep_summary(const Hdf5Node& file) {
  SweepSummary sweep;
  sweep.title = file.text("title");
  sweep.seed = file.count("seed");
  sweep.warnings = lines_of(file.text("warnings"));
  for (const std::string& key : lines_of(file.text("axes"))) {
    const Hdf5Node scale = file.child(axis_name(key));
    const std::vector<std::string> labels = file.child("labels/" + axis_name(key) + ".text").read_lines();
    sweep.axes.push_back({key, scale.text("units"), scale.read_exactly(labels.size()), labels});
  }
  const auto numbers = [&](const std::string& path) {
    return file.child(path).read_exactly(points_of(sweep.axes));
  };
  sweep.samples = numbers("samples");
  sweep.invalid = numbers("invalid");
  sweep.unsolved =
      file.has_child("unsolved") ? numbers("unsolved") : std::vector<double>(sweep.invalid.size());
  sweep.yield = numbers("yield");
  sweep.yield_low = numbers("yield_low");
  sweep.yield_high = numbers("yield_high");
  sweep.surrogate_error = numbers("surrogate_error");
  for (const std::string& name : file.child("limits").children()) {
    const std::string group = "limits/" + name + "/";
    sweep.limits.push_back({name, file.child(group).text("metric"),
                            file.child(group + "worst_margin").text("units"), numbers(group + "yield"),
                            numbers(group + "yield_low"), numbers(group + "yield_high"),
                            numbers(group + "worst_margin")});
  }
  for (const std::string kind : {"worst", "scalars"}) {
    for (const std::string& name : file.child(kind).children()) {
      const std::string group = fmt::format("{}/{}/", kind, name);
      sweep.metrics.push_back({name, file.child(group + "mean").text("units"), kind == "worst",
                               numbers(group + "nominal"), numbers(group + "mean"), numbers(group + "std"),
                               numbers(group + "min"), numbers(group + "max")});
    }
  }
  return sweep;
}

}  // namespace twinyield
