#include "study/read_limits.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/text.h"
#include "study/size_limits.h"

namespace twinyield {
namespace {

constexpr Bounds kAnyFrequency{0, 1e15};

bool names_a_file(const Field& side) {
  if (!side.is(Node::Kind::text)) return false;
  const std::string name = lower_case(trim(side.node().value));
  const size_t dot = name.rfind('.');
  return dot != std::string::npos && name.size() - dot == 4 &&
         name.find_first_not_of("abcdefghijklmnopqrstuvwxyz", dot + 1) == std::string::npos;
}

std::vector<Mask::Corner> read_corners(const Field& side, Dimension dimension, Attachments& attachments) {
  if (names_a_file(side)) return attachments.corners(side, dimension);
  std::vector<Mask::Corner> corners;
  for (const Field& entry : side.entries()) {
    const std::vector<Field> pair = entry.entries();
    if (pair.size() != 2) {
      entry.reject(R"(is not a corner; write [["50 MHz", "45 dB"], ["20 GHz", "30 dB"]])");
      return {};
    }
    corners.push_back({pair[0].quantity({Dimension::frequency}, kAnyFrequency).value_or(0),
                       pair[1].quantity({dimension}).value_or(0)});
  }
  if (corners.empty()) side.reject("has no corners");
  return corners;
}

/// Nothing if this side is absent or wrong.
std::optional<Mask> read_mask(const Field& side, const Limit& limit, Mask mask, Attachments& attachments) {
  if (!side) return std::nullopt;
  const size_t problems_before = side.problems().count();
  const Dimension dimension = dimension_of_unit(limit.unit());
  if (side.is(Node::Kind::list) || names_a_file(side)) {
    mask.corners = read_corners(side, dimension, attachments);
  } else if (const auto value = side.quantity({dimension})) {
    mask.corners = {{kLowestFrequency, *value}, {kHighestFrequency, *value}};
  }
  if (side.problems().count() != problems_before) return std::nullopt;

  const auto& corners = mask.corners;
  if (corners.front().frequency > corners.back().frequency) std::ranges::reverse(mask.corners);
  const bool is_loss = limit.unit() == "dB" && from_end1(limit.curve->loss) != Loss::relative_far_conversion;
  if (!std::ranges::is_sorted(corners, {}, &Mask::Corner::frequency)) {
    side.reject("must list its corners in order of frequency");
  } else if (mask.logarithmic && corners.front().frequency <= 0) {
    side.reject("has a corner at 0 Hz, which a log interpolation cannot reach");
  } else if (is_loss && std::ranges::min(corners, {}, &Mask::Corner::value).value < 0) {
    side.reject("is negative, but a loss is in positive decibels: |S| under -38 dB is min = \"38 dB\"");
  } else {
    return mask;
  }
  return std::nullopt;
}

struct Band {
  double from;
  double to;
  [[nodiscard]] bool holds(double frequency) const {
    return frequency >= from * (1 - kSameFrequency) && frequency <= to * (1 + kSameFrequency);
  }
};

std::vector<double> on_grid(const std::optional<Mask>& mask, std::span<const double> frequencies,
                            double silent) {
  std::vector<double> values;
  for (const double f : frequencies) values.push_back(mask ? mask->at(f).value_or(silent) : silent);
  return values;
}

void check_reach(const Field& side, const Mask& mask, std::span<const double> values,
                 std::span<const double> grid, StudyDefinition& study) {
  const Band asked{std::max(mask.from, mask.corners.front().frequency),
                   std::min(mask.to, mask.corners.back().frequency)};
  const Band solved{grid.front(), grid.back()};
  if (std::ranges::none_of(values, [](double value) { return std::isfinite(value); })) {
    side.reject(fmt::format("binds from {} to {}, where the study solves no frequency (it has {} to {})",
                            hertz(asked.from), hertz(asked.to), hertz(solved.from), hertz(solved.to)));
    return;
  }
  const bool starts_early = asked.from > kLowestFrequency && !solved.holds(asked.from);
  const bool ends_late = asked.to < kHighestFrequency && !solved.holds(asked.to);
  if (grid.size() > 1 && (starts_early || ends_late)) {
    study.warnings.push_back(fmt::format(
        "{} reaches beyond the study's frequencies, and is checked only from {} to {}", side.path(),
        hertz(std::max(asked.from, solved.from)), hertz(std::min(asked.to, solved.to))));
  }
}

void read_sides(const Field& table, Attachments& attachments, StudyDefinition& study, Limit& limit) {
  const size_t problems_before = table.problems().count();
  const Band band{table["from"].quantity({Dimension::frequency}, kAnyFrequency).value_or(0),
                  table["to"].quantity({Dimension::frequency}, kAnyFrequency).value_or(HUGE_VAL)};
  if (band.to < band.from) table["to"].reject("must not be below from");
  if (!table["min"] && !table["max"]) table["min"].reject("is missing; give min, max or both");
  const bool logarithmic = table["interpolation"].choice({"linear", "log"}) == 1;
  const auto lower =
      read_mask(table["min"], limit, {{}, logarithmic, false, band.from, band.to}, attachments);
  const auto upper = read_mask(table["max"], limit, {{}, logarithmic, true, band.from, band.to}, attachments);
  const std::span<const double> grid = limit.curve != nullptr ? std::span<const double>(study.frequencies)
                                                              : std::span(&study.output.scalar_frequency, 1);
  if (table.problems().count() != problems_before || grid.empty()) return;

  for (const auto& mask : {lower, upper}) {
    if (mask) limit.masks.push_back(*mask);
  }
  limit.low = on_grid(lower, grid, -HUGE_VAL);
  limit.high = on_grid(upper, grid, HUGE_VAL);
  if (lower) check_reach(table["min"], *lower, limit.low, grid, study);
  if (upper) check_reach(table["max"], *upper, limit.high, grid, study);
  for (size_t f = 0; f < grid.size(); ++f) {
    if (limit.low[f] <= limit.high[f]) continue;
    table["max"].reject(fmt::format("is below min at {}, so no cable could pass",
                                    format_quantity(grid[f], Dimension::frequency)));
    break;
  }
}

void read_end(const Field& field, Link link, Limit& limit) {
  const size_t end = field.choice({"1", "2", "both"}).value_or(0);
  const CurveMetric* other =
      limit.curve != nullptr ? find_curve_metric(std::string(limit.curve->name) + std::string(kEnd2), link)
                             : nullptr;
  if (end > 0 && other == nullptr)
    field.reject(fmt::format("means nothing for {}, which has no twin at end 2", limit.metric()));
  if (end == 1 && other != nullptr) limit.curve = other;
  limit.at_both_ends = end == 2;
  if (limit.curve != nullptr) limit.losses = {limit.curve->loss};
  if (end == 2 && other != nullptr && other->loss != limit.curve->loss) limit.losses.push_back(other->loss);
}

void check_name(const Field& name, const std::string& text, std::span<const Limit> earlier) {
  if (!name.text()) return;
  if (text.empty() || text == "." || text.find('/') != std::string::npos ||
      printable(text, kMostNameBytes) != text) {
    name.reject("must be a short name without a slash, as it names a group in the result");
  } else if (std::ranges::any_of(
                 earlier, [&](const Limit& limit) { return lower_case(limit.name) == lower_case(text); })) {
    name.reject("is taken by an earlier limit");
  }
}

}  // namespace

std::vector<std::string> limit_names(const Node& list) {
  const std::span<const Node> entries =
      list.kind == Node::Kind::list ? std::span<const Node>(list.children) : std::span(&list, 1);
  std::vector<std::string> names;
  for (const Node& entry : entries.first(std::min<size_t>(entries.size(), kMostLimits))) {
    const Node* name = entry.find("name");
    names.emplace_back(name != nullptr ? trim(name->value) : "");
  }
  for (size_t i = 0; i < names.size(); ++i) {
    if (entries[i].find("name") != nullptr) continue;
    const Node* metric = entries[i].find("metric");
    const std::string base = metric != nullptr ? lower_case(trim(metric->value)) : std::to_string(i + 1);
    std::string name = base;
    for (int number = 2; std::ranges::find(names, name) != names.end(); ++number)
      name = fmt::format("{}_{}", base, number);
    names[i] = name;
  }
  return names;
}

std::vector<std::string> metric_names(CableType type) {
  std::vector<std::string> names;
  const auto add_all = [&](const auto& metrics) {
    for (const auto& metric : metrics) {
      if (type == CableType::twinax || metric.in_coax) names.emplace_back(metric.name);
    }
  };
  add_all(curve_metrics());
  add_all(scalar_metrics());
  return names;
}

void read_limits(const Field& list, Attachments& attachments, StudyDefinition& study) {
  const std::vector<Field> entries = list.entries();
  if (entries.empty()) return;
  if (entries.size() > kMostLimits) {
    list.problems().add(list.origin(),
                        fmt::format("there are {} limits, and the most is {}", entries.size(), kMostLimits));
    return;
  }
  const std::vector<std::string> names = limit_names(list.node());
  const std::vector<std::string> metrics = metric_names(study.nominal.type);
  for (size_t i = 0; i < entries.size(); ++i) {
    const Field table = entries[i].renamed("limit." + printable(names[i]));
    table.expect_table({"name", "metric", "min", "max", "interpolation", "from", "to", "end"});
    check_name(table["name"], names[i], study.limits);
    const std::optional<size_t> metric = table["metric"].required(one_of(metrics)).choice(metrics);
    if (!metric) continue;
    Limit limit{names[i],
                find_curve_metric(metrics[*metric], study.link),
                find_scalar_metric(metrics[*metric]),
                {},
                {},
                {}};
    read_end(table["end"], study.link, limit);
    read_sides(table, attachments, study, limit);
    study.limits.push_back(std::move(limit));
  }
}

}  // namespace twinyield
