#include "study/toml/read_limits.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "study/size_limits.h"
#include "study/toml/limit_grid.h"
#include "study/toml/read_tables.h"
#include "text/text.h"

namespace twinyield {
namespace {

constexpr Bounds kAnyFrequency{0, 1e15};

bool names_a_file(const Field& side) {
  if (!side.is(Node::Kind::text)) return false;
  const std::string name = lower_case(trim(side.node().value));
  const size_t dot = name.rfind('.');
  return dot != std::string::npos && (name.size() - dot == 4 || name.size() - dot == 5) &&
         name.find_first_not_of("abcdefghijklmnopqrstuvwxyz", dot + 1) == std::string::npos;
}

/// Skew is as bad in one direction as in the other, so it may be bounded in magnitude.
bool is_signed(const Limit& limit) {
  return limit.curve_metric != nullptr ? worst_of(limit.curve_metric->curve) == Worst::largest_magnitude
                                       : limit.scalar_metric->scalar == Scalar::skew;
}

/// Reads the `min` and `max` of one [[limit]].
class SideReader {
 public:
  SideReader(const Field& table, const Limit& limit, Attachments& attachments, StudyDefinition& study)
      : table_(table), limit_(limit), attachments_(attachments), study_(study) {}

  /// Returns nothing if this side is absent or wrong. `mask` has all but its corners.
  std::optional<Mask> read(const Field& side, Mask mask) {
    if (!side) return std::nullopt;
    const size_t problems_before = side.problems().count();
    if (names_a_file(side)) {
      mask.corners = read_corner_table(table_, side, limit_.dimension(), attachments_, study_);
    } else if (side.is(Node::Kind::list)) {
      mask.corners = read_corners(side);
    } else if (const auto value = read_bound(side)) {
      mask.corners = {{kLowestFrequency, *value}, {kHighestFrequency, *value}};
    }
    if (side.problems().count() != problems_before) return std::nullopt;
    if (mask.corners.front().frequency > mask.corners.back().frequency) std::ranges::reverse(mask.corners);
    check_corners(side, mask);
    return side.problems().count() == problems_before ? std::optional(mask) : std::nullopt;
  }

  [[nodiscard]] bool saw_plus_minus() const { return saw_plus_minus_; }

 private:
  std::optional<double> read_bound(const Field& field) {
    if (!field.node().is_scalar()) return field.quantity({limit_.dimension()});
    Node plain = field.node();
    plain.value = trim(plain.value);
    const bool has_sign = remove_plus_minus(plain.value);
    const bool has_sign_inside = std::ranges::any_of(
        kPlusMinusSigns, [&](std::string_view sign) { return plain.value.find(sign) != std::string::npos; });
    if (has_sign_inside || (has_sign && (!is_signed(limit_) || (table_["min"] && table_["max"])))) {
      field.reject(is_signed(limit_) && has_sign
                       ? "bounds both sides, so it must be the limit's only bound"
                       : "has two sides; give the lower as min and the upper as max");
      return std::nullopt;
    }
    saw_plus_minus_ = saw_plus_minus_ || has_sign;
    return Field(&plain, field.path(), field.origin(), field.problems()).quantity({limit_.dimension()});
  }

  std::vector<Mask::Corner> read_corners(const Field& side) {
    std::vector<Mask::Corner> corners;
    for (const Field& entry : side.entries()) {
      const std::vector<Field> pair = entry.entries();
      if (pair.size() != 2) {
        entry.reject(R"(is not a corner; write [["50 MHz", "45 dB"], ["20 GHz", "30 dB"]])");
        return {};
      }
      corners.push_back({pair[0].quantity({Dimension::frequency}, kAnyFrequency).value_or(0),
                         read_bound(pair[1]).value_or(0)});
    }
    if (corners.empty()) side.reject("has no corners");
    return corners;
  }

  void check_corners(const Field& side, const Mask& mask) {
    const bool is_negative = std::ranges::min(mask.corners, {}, &Mask::Corner::value).value < 0;
    if (!std::ranges::is_sorted(mask.corners, {}, &Mask::Corner::frequency)) {
      side.reject("must list its corners in order of frequency");
    } else if (mask.logarithmic && mask.corners.front().frequency <= 0) {
      side.reject("has a corner at 0 Hz, which a log interpolation cannot reach");
    } else if (limit_.dimension() == Dimension::loss && is_negative) {
      // The converted wave can exceed the wanted one, so only this loss can truly be negative.
      if (from_end1(limit_.curve_metric->curve) != Curve::relative_far_conversion)
        return side.reject(
            "is negative, but a loss is in positive decibels: |S| under -38 dB is min = \"38 dB\"");
      study_.warn(
          side.path() +
          " is negative, but a loss is in positive decibels: Scd21 - Sdd21 under -10 dB is min = \"10 dB\"");
    }
  }

  const Field& table_;
  const Limit& limit_;
  Attachments& attachments_;
  StudyDefinition& study_;
  bool saw_plus_minus_ = false;
};

Mask mirrored(Mask mask) {
  mask.is_upper = !mask.is_upper;
  for (Mask::Corner& corner : mask.corners) corner.value = 0 - corner.value;
  return mask;
}

/// A lone bound on the harmless side passes the very cables that it was meant to fail.
void warn_of_lone_side(const Field& table, const Limit& limit, StudyDefinition& study) {
  if (limit.masks.size() != 1) return;
  const bool is_upper = limit.masks.front().is_upper;
  const std::string side = table[is_upper ? "max" : "min"].path();
  if (is_signed(limit)) {
    study.warn(
        fmt::format("{} bounds the skew on one side only; a positive max alone bounds its magnitude", side));
  } else if (limit.curve_metric != nullptr && is_upper != worst_is_largest(limit.curve_metric->curve)) {
    study.warn(fmt::format(
        "{} fails the best cables and passes the worst, as {} is a loss in positive decibels; was {} meant?",
        side, limit.metric(), is_upper ? "min" : "max"));
  }
}

void read_sides(const Field& table, Attachments& attachments, StudyDefinition& study, Limit& limit) {
  const size_t problems_before = table.problems().count();
  const double from = table["from"].quantity({Dimension::frequency}, kAnyFrequency).value_or(0);
  const double to = table["to"].quantity({Dimension::frequency}, kAnyFrequency).value_or(HUGE_VAL);
  if (to < from) table["to"].reject("must not be below from");
  if (!table["min"] && !table["max"]) table["min"].reject("is missing; give min, max or both");
  const bool logarithmic = table["interpolation"].choice({"linear", "log"}) == 1;
  SideReader reader(table, limit, attachments, study);
  std::optional<Mask> lower = reader.read(table["min"], {{}, logarithmic, false, from, to});
  std::optional<Mask> upper = reader.read(table["max"], {{}, logarithmic, true, from, to});
  if (table.problems().count() != problems_before) return;

  if (lower && reader.saw_plus_minus()) {
    upper = std::exchange(lower, std::nullopt);
    if (upper) upper->is_upper = true;
  }
  if (is_signed(limit) && upper && !lower &&
      std::ranges::min(upper->corners, {}, &Mask::Corner::value).value >= 0)
    lower = mirrored(*upper);
  for (const auto& mask : {lower, upper}) {
    if (mask) limit.masks.push_back(*mask);
  }
  warn_of_lone_side(table, limit, study);
}

void read_end(const Field& field, LinkSymmetry link, Limit& limit) {
  const size_t end = field.choice({"1", "2", "both"}).value_or(0);
  const CurveMetric* other =
      limit.curve_metric != nullptr ? find_curve_metric(limit.curve_metric->name_at_end2, link) : nullptr;
  if (end > 0 && other == nullptr)
    field.reject(fmt::format("means nothing for {}, which has no twin at end 2", limit.metric()));
  if (end == 1 && other != nullptr) limit.curve_metric = other;
  limit.at_both_ends = end == 2;
  if (limit.curve_metric != nullptr) limit.curves = {limit.curve_metric->curve};
  if (end == 2 && other != nullptr && other->curve != limit.curve_metric->curve)
    limit.curves.push_back(other->curve);
}

void check_name(const Field& name, const std::string& text, std::span<const Limit> earlier) {
  if (!name.text()) return;
  if (text.empty() || text == "." || text.find('/') != std::string::npos ||
      printable(text, kMaxNameBytes) != text) {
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
  for (const Node& entry : entries.first(std::min<size_t>(entries.size(), kMaxLimits))) {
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
  study.evaluated_frequencies = study.frequencies;
  const std::vector<Field> entries = list.entries();
  if (entries.empty()) return;
  if (entries.size() > kMaxLimits) {
    list.problems().add(list.origin(),
                        fmt::format("there are {} limits, and the most is {}", entries.size(), kMaxLimits));
    return;
  }
  const std::vector<std::string> names = limit_names(list.node());
  const std::vector<std::string> metrics = metric_names(study.nominal.type);
  std::vector<Field> tables;
  for (size_t i = 0; i < entries.size(); ++i) {
    const Field table = entries[i].renamed("limit." + printable(names[i]));
    table.expect_table(
        {"name", "metric", "min", "max", "interpolation", "from", "to", "end", "sheet", "rows"});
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
    tables.push_back(table);
  }
  lay_limits_on_frequencies(tables, study);
}

}  // namespace twinyield
