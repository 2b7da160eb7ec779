#include "study/toml/passes.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "metrics/formula.h"
#include "study/toml/mask_reader.h"

namespace twinyield {
namespace {

/// Returns a mask with the limit's band and interpolation, and no values yet.
Mask read_band(const Field& table, Limit& limit) {
  Mask mask;
  mask.logarithmic = table["interpolation"].choice() == 1;
  if (!limit.metric->has_place()) {
    for (const char* key : {"at", "from", "to"}) {
      if (table[key])
        table[key].reject(
            fmt::format("means nothing for {}, which belongs to no frequency", limit.metric->name));
    }
    return mask;
  }
  mask.from = read_position(table["from"], limit).value_or(mask.from);
  mask.to = read_position(table["to"], limit).value_or(mask.to);
  if (mask.to < mask.from) table["to"].reject("must not be below from");
  const std::optional<double> at =
      limit.metric->is_over_time()
          ? read_position(table["at"], limit)
          : table["at"].quantity({Dimension::frequency}, {kLowestFrequency, kHighestFrequency});
  if (at) mask.from = mask.to = *at;
  limit.is_at_one_point = at.has_value();
  return mask;
}

/// Returns the values that show a mask's sign. A formula may cross zero at the far end of its band, so it
/// gives its largest in magnitude.
std::vector<double> telling_values(const Mask& mask, const StudyDefinition& study) {
  std::vector<double> values(mask.corners.size());
  std::ranges::transform(mask.corners, values.begin(), &Mask::Corner::value);
  for (const Mask::Piece& piece : mask.pieces) {
    if (!piece.formula) values.push_back(piece.factor);
  }
  if (values.size() == mask.corners.size() + mask.pieces.size()) return values;
  std::vector<double> places = mask.edges();
  if (!study.frequencies.empty())
    places.insert(places.end(), {study.frequencies.front(), study.frequencies.back()});
  double largest = 0;
  for (const double place : places) {
    if (const double value = mask.at(place).value_or(0); std::abs(value) > std::abs(largest)) largest = value;
  }
  values.push_back(largest);
  return values;
}

bool is_ever_negative(const Mask& mask, const StudyDefinition& study) {
  return std::ranges::min(telling_values(mask, study)) < 0;
}

void check_sign_of_loss(const Field& side, const Limit& limit, const Mask& mask, StudyDefinition& study) {
  if (!limit.metric->loss && !limit.metric->needs_signal) return;
  if (!is_ever_negative(mask, study)) return;
  // The converted wave can exceed the wanted one, so only this loss can truly be negative.
  const bool is_possible = limit.metric->loss && limit.metric->loss->is_over_sdd21;
  const std::string complaint =
      !limit.s_parameter.empty()
          ? fmt::format(
                R"(is positive, but {} has the analyzer's sign, as in max = "-10 dB"; in positive decibels it is the metric {})",
                limit.s_parameter, limit.metric->name)
      : is_possible
          ? R"(is negative, but a loss is in positive decibels: Scd21 - Sdd21 under -10 dB is min = "10 dB")"
          : R"(is negative, but a loss is in positive decibels: |S| under -38 dB is min = "38 dB")";
  if (!is_possible) return side.reject(complaint);
  // A line may cross zero, but one that is nowhere above it has the wrong sign, and would pass nearly any
  // cable.
  std::ranges::max(telling_values(mask, study)) <= 0
      ? study.refuse(side.origin(), side.path() + " " + complaint)
      : study.warn(side.path() + " " + complaint);
}

/// A lone bound on the harmless side passes the very cables that it was meant to fail.
void warn_of_lone_side(const Field& table, const Limit& limit, StudyDefinition& study) {
  if (limit.masks.size() != 1) return;
  const Mask& mask = limit.masks.front();
  const std::string side = side_of(table, limit, mask).path();
  if (limit.metric->worst == Worst::largest_magnitude) {
    study.warn(fmt::format("{} bounds the {} on one side only; a positive max alone bounds its magnitude",
                           side, limit.metric->dimension == Dimension::time ? "skew" : "deviation"));
  } else if (limit.metric->dimension == Dimension::loss && mask.is_upper == limit.metric->has_nulls()) {
    const bool is_loss_by_name = limit.s_parameter.empty();
    study.warn(fmt::format("{} fails the best cables and passes the worst, as {} {}; was {} meant?", side,
                           is_loss_by_name ? limit.metric->name : limit.s_parameter,
                           is_loss_by_name ? "is a loss in positive decibels" : "has the analyzer's sign",
                           mask.is_upper == is_loss_by_name ? "min" : "max"));
  }
}

/// A scalar has a value at one frequency alone, so a band on it would be judged only there.
void refuse_band_on_scalar(const Field& table, const Limit& limit, StudyDefinition& study) {
  const auto has_band = [](const Mask& mask) {
    return std::isfinite(mask.first()) || std::isfinite(mask.last()) || mask.pieces.size() > 1 ||
           std::ranges::any_of(mask.pieces, [](const Mask::Piece& piece) {
             return piece.formula && piece.formula->depends_on_f();
           });
  };
  if (limit.metric->is_curve() || !limit.metric->has_place() || limit.is_at_one_point ||
      std::ranges::none_of(limit.masks, has_band))
    return;
  const std::string over_band =
      limit.metric->over_band.empty() ? "" : ", or use metric = " + limit.metric->over_band;
  study.refuse(
      table.origin(),
      fmt::format("{} has a band, but {} is one number at one frequency; give that frequency with at{}",
                  table.path(), limit.metric->name, over_band));
}

void refuse_bound_on_nulls(const Field& table, const Limit& limit, StudyDefinition& study) {
  if (!limit.spans_frequencies() || !limit.metric->has_nulls()) return;
  for (const Mask& mask : limit.masks) {
    if (!mask.is_upper || study.continuous_parts_of(study.band_of(mask)).empty()) continue;
    const Field side = side_of(table, limit, mask);
    study.refuse(
        side.origin(),
        fmt::format(
            R"({} fails the best cables, at nulls whose depth no band can settle; was {} meant? If not, give at, or frequency.judge = "points"{})",
            side.path(), limit.s_parameter.empty() ? "min" : "max",
            limit.s_parameter.empty() && limit.metric->loss
                ? fmt::format(R"(. For the analyzer's negative decibels, give metric = "{}")",
                              limit.metric->s_parameter())
                : ""));
  }
}

}  // namespace

Field side_of(const Field& table, const Limit& limit, const Mask& mask) {
  return table[mask.is_upper == limit.s_parameter.empty() ? "max" : "min"];
}

void read_masks(const Field& table, Attachments& attachments, StudyDefinition& study, Limit& limit) {
  const size_t problems_before = table.problems().count();
  Mask band = read_band(table, limit);
  if (!table["min"] && !table["max"]) table["min"].reject("is missing; give min, max or both");
  if (table.problems().count() != problems_before) band.from = -(band.to = HUGE_VAL);
  std::vector<Mask> masks;
  for (const bool is_upper : {false, true}) {
    band.is_upper = is_upper;
    const Field side = table[is_upper ? "max" : "min"];
    MaskReader reader(table, limit, band, attachments, study);
    std::optional<Mask> mask = reader.read(side);
    if (!mask) continue;
    if (reader.saw_plus_minus()) mask->is_upper = true;
    masks.push_back(limit.s_parameter.empty() ? *mask : mask->negated());
    check_sign_of_loss(side, limit, masks.back(), study);
  }
  if (table.problems().count() != problems_before) return;
  if (limit.metric->worst == Worst::largest_magnitude && masks.size() == 1 && masks[0].is_upper &&
      !is_ever_negative(masks[0], study))
    masks.push_back(masks[0].negated());
  std::ranges::sort(masks, {}, &Mask::is_upper);
  limit.masks = std::move(masks);
  warn_of_lone_side(table, limit, study);
  refuse_band_on_scalar(table, limit, study);
  if (!study.frequencies.empty()) refuse_bound_on_nulls(table, limit, study);
}

}  // namespace twinyield
