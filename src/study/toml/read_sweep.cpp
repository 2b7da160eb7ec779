#include "study/toml/passes.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "study/size_limits.h"
#include "study/toml/trade_notation.h"
#include "text/metals.h"
#include "text/text.h"

namespace twinyield {
namespace {

struct Quantities {
  Dimension dimension;
  std::vector<double> values;
};

/// Reads the texts in the first dimension that they all have. The name of a metal is a word here, and not a
/// number.
std::optional<Quantities> as_quantities(std::span<const std::string> texts) {
  using enum Dimension;
  for (const Dimension dimension : {none, length, angle, frequency, impedance, Dimension::time, loss,
                                    conductivity, temperature, per_kelvin, symbol_rate}) {
    Quantities found{dimension, {}};
    try {
      for (const std::string& text : texts) {
        if (find_metal(lower_case(text)) != nullptr) return std::nullopt;
        found.values.push_back(parse_quantity(text, {dimension, dimension == length}));
      }
      return found;
    } catch (const QuantityError&) {
      continue;
    }
  }
  return std::nullopt;
}

/// Returns the values in the unit that was typed, and rounded, so that each point is what one would type for
/// a run of its own.
std::vector<std::string> read_range(const Field& table) {
  const auto start = table["start"].required("start, stop and points, or a list of values").text();
  const auto stop = table["stop"].required("the last value").text();
  const auto points = table["points"].required("the number of values").whole_number();
  const bool logarithmic = table["spacing"].choice() == 1;
  if (!start || !stop || !points) return {};
  const std::optional<Quantities> ends = as_quantities(std::array{*start, *stop});
  if (!ends) {
    table["stop"].reject(
        fmt::format("and start, {}, must be numbers with units of one kind", printable(*start)));
    return {};
  }
  const TypedNumber typed_start = read_number(*start);
  const TypedNumber typed_stop = read_number(*stop);
  const std::string_view unit = typed_start.rest.empty() ? typed_stop.rest : typed_start.rest;
  const double size = unit.empty() ? 1 : unit_size(unit, ends->dimension);
  // Wire gauges have no size, and are counted.
  if (size == 0 && lower_case(typed_start.rest) != lower_case(typed_stop.rest)) {
    table["stop"].reject("must have the unit of start");
    return {};
  }
  const double zero = unit_zero(unit, ends->dimension);
  const double first = size == 0 ? typed_start.value() : (ends->values[0] - zero) / size;
  const double last = size == 0 ? typed_stop.value() : (ends->values[1] - zero) / size;
  if (logarithmic && first * last <= 0) {
    table["spacing"].reject("cannot reach or cross zero");
    return {};
  }
  std::vector<std::string> texts;
  for (uint64_t i = 0; i < *points; ++i) {
    const double share = static_cast<double>(i) / static_cast<double>(*points - 1);
    const double value = logarithmic ? first * std::pow(last / first, share) : std::lerp(first, last, share);
    const bool is_zero = !logarithmic && std::abs(value) < 1e-13 * std::abs(last - first);
    texts.push_back(fmt::format("{:.12g}{}{}", is_zero ? 0 : value, unit.empty() ? "" : " ", unit));
  }
  return texts;
}

void read_values(const Field& table, SweepAxis& axis) {
  if (!table["values"]) {
    axis.labels = read_range(table);
    for (const std::string& label : axis.labels)
      axis.edits.push_back({{axis.key, parse_value(label, "").value_or(Node{Node::Kind::text, {}, label})}});
    return;
  }
  for (const Field& entry : table["values"].entries()) {
    axis.edits.push_back({{axis.key, entry.node()}});
    axis.labels.push_back(printable(
        entry.node().is_scalar() ? std::string(trim(entry.node().value)) : format_value(entry.node()),
        kMaxNameBytes));
  }
  if (axis.edits.empty()) table["values"].reject("is empty");
}

SweepAxis read_axis(const Field& table) {
  table.check_table();
  SweepAxis axis;
  axis.key = lower_case(table["key"].text().value_or(""));
  if (table["key"] &&
      (std::ranges::any_of(split(axis.key, '.'), &std::string_view::empty) || axis.key.empty() ||
       axis.key.starts_with("sweep") || axis.key.starts_with(kVariantAxis) ||
       axis.key.find_first_of("=/") != std::string::npos))
    table["key"].reject("is not a key that can be swept");
  read_values(table, axis);
  const std::optional<Quantities> quantities = as_quantities(axis.labels);
  axis.unit = si_unit(quantities ? quantities->dimension : Dimension::none);
  for (size_t i = 0; i < axis.labels.size(); ++i)
    axis.values.push_back(quantities ? quantities->values[i] : static_cast<double>(i));
  return axis;
}

SweepAxis axis_of(std::span<const NamedEdits> variants) {
  SweepAxis axis{std::string(kVariantAxis), {}, {}, {}, "1"};
  for (const auto& [name, edits, table] : variants) {
    axis.values.push_back(static_cast<double>(axis.labels.size()));
    axis.labels.push_back(name);
    axis.edits.push_back(edits);
    for (const Edit& edit : edits) {
      if (edit.key.starts_with("sweep") || edit.key.starts_with(kVariantAxis))
        table["set"].reject("cannot change the sweep itself");
    }
  }
  return axis;
}

}  // namespace

std::vector<SweepAxis> read_sweep(const Field& list, std::span<const NamedEdits> variants) {
  std::vector<SweepAxis> axes;
  if (!variants.empty()) axes.push_back(axis_of(variants));
  uint64_t points = std::max<size_t>(variants.size(), 1);
  for (const Field& table : list.entries()) {
    SweepAxis axis = read_axis(table);
    if (table["key"] && std::ranges::find(axes, axis.key, &SweepAxis::key) != axes.end())
      table["key"].reject("is swept twice");
    for (const NamedEdits& variant : variants) {
      if (table["key"] && std::ranges::count(variant.edits, own_key(axis.key), &Edit::key) > 0)
        table["key"].reject(fmt::format(R"(would undo what the variant "{}" sets)", variant.name));
    }
    points *= std::max<size_t>(axis.values.size(), 1);
    axes.push_back(std::move(axis));
    if (points <= kMaxSweepPoints && axes.size() <= kMaxSweepAxes) continue;
    table.complain(
        fmt::format("a sweep may have at most {} axes and {} points", kMaxSweepAxes, kMaxSweepPoints));
    break;
  }
  return axes;
}

}  // namespace twinyield
