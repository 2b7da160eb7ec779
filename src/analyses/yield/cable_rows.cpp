#include "analyses/yield/cable_rows.h"

#include <fmt/format.h>

#include <cmath>
#include <limits>
#include <map>

#include "analyses/yield/spectra.h"
#include "cable/outline.h"
#include "engine/population.h"
#include "study/size_limits.h"

namespace twinyield {
namespace {

constexpr double kGap = std::numeric_limits<double>::quiet_NaN();

YieldLayout::Bound finite_part(std::span<const double> values, std::span<const double> frequencies) {
  std::map<double, double> ascending;
  for (size_t f = 0; f < values.size(); ++f) {
    if (!std::isinf(values[f])) ascending[frequencies[f]] = values[f];
  }
  YieldLayout::Bound bound;
  for (const auto& [frequency, value] : ascending) {
    bound.frequencies.push_back(frequency);
    bound.values.push_back(value);
  }
  return bound;
}

void require_within_limits(const LinkModel& model, const YieldLayout& layout) {
  const auto gigabytes = [](uint64_t bytes) { return static_cast<double>(bytes) / 1e9; };
  if (layout.expected_bytes() > kMaxResultBytes) {
    throw InputError(
        fmt::format("the result would take {:.0f} GB, and the limit is {:.0f} GB; lower sampling.samples{}",
                    gigabytes(layout.expected_bytes()), gigabytes(kMaxResultBytes),
                    layout.curves ? ", or set output.curves = false" : ""));
  }
  if (Spectra::bytes_per_set(model) > kMaxStatisticsBytes) {
    throw InputError(
        fmt::format("the statistics would take {:.1f} GB of memory, and the limit is {:.0f} GB; lower "
                    "frequency.points, or list fewer output.metrics",
                    gigabytes(Spectra::bytes_per_set(model)), gigabytes(kMaxStatisticsBytes)));
  }
}

}  // namespace

CableRows solve_rows(const LinkModel& model, Batch& batch, std::vector<Cable> cables, bool keep_curves,
                     const Batch::Observer& observe) {
  const StudyDefinition& study = model.study;
  const auto& metrics = study.output.metrics;
  CableRows rows;
  const size_t count = cables.size();
  rows.status.resize(count);
  rows.inputs.assign(study.varied.size(), std::vector<double>(count));
  std::vector<size_t> places;
  places.reserve(count);
  for (size_t k = 0; k < count; ++k) {
    for (size_t d = 0; d < study.varied.size(); ++d)
      rows.inputs[d][k] = study.varied[d].input->get(cables[k]);
    rows.status[k] = static_cast<uint8_t>(status_of(study, cables[k]));
    if (rows.status[k] != 0) continue;
    if (places.size() < k) cables[places.size()] = cables[k];
    places.push_back(k);
  }
  cables.resize(places.size());

  const size_t frequencies = study.frequencies.size();
  if (keep_curves) rows.curves.assign(metrics.size(), std::vector(count * frequencies, kGap));
  const auto mark_unsolved = [&](size_t place, Status status) {
    rows.status[places[place]] = static_cast<uint8_t>(status);
    places.erase(places.begin() + static_cast<ptrdiff_t>(place));
  };
  const Outcomes& outcomes =
      batch.solve_the_solvable(cables, mark_unsolved, [&](size_t frequency, const Batch::Rows& curves) {
        if (observe) observe(frequency, curves);
        for (size_t m = 0; m < rows.curves.size(); ++m) {
          const ValueRow& row = curves[static_cast<size_t>(metrics[m]->curve)];
          for (size_t i = 0; i < places.size(); ++i)
            rows.curves[m][places[i] * frequencies + frequency] = number_at(row, i);
        }
      });

  const auto append = [&](CableRows::Columns& columns, const Outcomes::Row& values) {
    std::vector<double>& column = columns.emplace_back(count, kGap);
    for (size_t i = 0; i < places.size(); ++i) column[places[i]] = values[i];
  };
  for (const CurveMetric* metric : metrics)
    append(rows.worst, outcomes.worst[static_cast<size_t>(metric->curve)]);
  for (const ScalarMetric* metric : study.output.scalars)
    append(rows.scalars, outcomes.scalars[static_cast<size_t>(metric->scalar)]);
  for (const Outcomes::Row& row : outcomes.margins) append(rows.margins, row);
  for (const Outcomes::Row& row : outcomes.margin_frequencies) append(rows.margin_frequencies, row);
  return rows;
}

YieldLayout layout_of(const LinkModel& model) {
  const StudyDefinition& study = model.study;
  const auto column = [](std::string_view name, std::string_view unit, std::string_view meaning) {
    return YieldLayout::Column{std::string(name), std::string(unit), std::string(meaning)};
  };
  YieldLayout layout;
  layout.study_text = study.text;
  layout.samples = study.sampling.samples;
  layout.frequencies = study.frequencies;
  layout.quantiles = study.output.quantiles;
  layout.scalar_frequency = study.output.scalar_frequency;
  layout.curves = study.output.curves;
  for (const VariedInput& varied : study.varied) {
    layout.inputs.push_back(
        column(varied.input->key, si_unit(varied.input->dimension), varied.input->meaning));
  }
  for (const CurveMetric* metric : study.output.metrics)
    layout.metrics.push_back(column(metric->name, metric->unit(), metric->meaning));
  for (const ScalarMetric* metric : study.output.scalars)
    layout.scalars.push_back(column(metric->name, metric->unit(), metric->meaning));
  for (const Limit& limit : study.limits) {
    const auto grid = limit.curve_metric != nullptr ? std::span(study.judged_frequencies)
                                                    : std::span(&study.output.scalar_frequency, 1);
    layout.limits.push_back(
        {limit.name, std::string(limit.unit()), finite_part(limit.low, grid), finite_part(limit.high, grid)});
  }
  for (OutlinePart& part : outline_of(study.nominal))
    layout.outline.push_back({part.name, std::move(part.points)});
  require_within_limits(model, layout);
  return layout;
}

}  // namespace twinyield
