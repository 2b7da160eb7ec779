#include <fmt/format.h>
#include <fmt/ranges.h>

#include "analyses/yield/layout.h"
#include "metrics/formula.h"
#include "report/sections.h"
#include "text/text.h"

namespace twinyield::report {
namespace {

/// One piece of a limit line as it is judged, or a whole line of corners.
struct LimitSegment {
  const Mask* mask;
  /// Its ends and any corners between them: a frequency or a time, and the value for the nominal length.
  std::vector<std::array<double, 2>> points;
  std::string formula = {};  ///< As it was written. Empty for a flat piece, and for corners.
};

std::vector<LimitSegment> segments_of(const Mask& mask, const YieldLayout::Bound& bound, double length) {
  if (bound.values.empty()) return {};
  const auto [first, last] = std::pair(bound.positions.front(), bound.positions.back());
  std::vector<LimitSegment> segments;
  for (const Mask::Piece& piece : mask.pieces) {
    const double from = std::max(piece.from, first);
    const double to = std::min(piece.to, last);
    if (from > to) continue;
    segments.push_back({&mask, {{from, length * piece.at(from)}, {to, length * piece.at(to)}}});
    if (piece.formula && piece.formula->depends_on_f())
      segments.back().formula =
          printable(piece.formula->text(), 300) + ", f in " + hertz(piece.frequency_unit).substr(2);
  }
  if (!mask.pieces.empty()) return segments;
  LimitSegment line{&mask, {{first, bound.values.front()}}};
  for (const auto& [position, value] : mask.corners) {
    if (position > first * (1 + kSameFrequency) && position < last * (1 - kSameFrequency))
      line.points.push_back({position, value * length});
  }
  line.points.push_back({last, bound.values.back()});
  return {line};
}

std::string joined(std::vector<std::string> parts, std::string_view joint) {
  std::erase(parts, "");
  return fmt::format("{}", fmt::join(parts, joint));
}

/// A limit on an S-parameter is judged as one on a loss, and is shown as it was written.
std::string segment_in_words(const Wording& words, const StudyDefinition& study, const Limit& limit,
                             const LimitSegment& segment) {
  constexpr size_t kMaxCorners = 6;
  using Corner = std::array<double, 2>;
  const Mask& mask = *segment.mask;
  const std::vector<Corner>& points = segment.points;
  const double sign = limit.s_parameter.empty() ? 1 : -1;
  const auto place = [&](const Corner& point) { return words.place(*limit.metric, point[0]); };
  const auto value = [&](const Corner& point) {
    const bool is_small = point[1] != 0 && std::abs(point[1]) < 0.1;
    return words.quantity(sign * point[1], limit.metric->unit(), is_small ? 4 : 0);
  };
  const bool is_at_one_place = points.front()[0] == points.back()[0];
  const bool is_flat =
      is_at_one_place || (segment.formula.empty() && std::ranges::all_of(points, [&](const Corner& point) {
                            return value(point) == value(points[0]);
                          }));
  const std::string last =
      limit.metric->is_over_time() && std::isinf(mask.last()) ? "the far end" : place(points.back());
  const std::string band = !limit.metric->has_place() ? ""
                           : is_at_one_place          ? " at " + place(points[0])
                                                      : fmt::format(" from {} to {}", place(points[0]), last);
  std::vector<std::string> corners(points.size());
  std::ranges::transform(points, corners.begin(),
                         [&](const Corner& at) { return value(at) + " at " + place(at); });
  const auto [least, most] =
      std::ranges::minmax(points, {}, [&](const Corner& point) { return sign * point[1]; });
  const std::string bound = is_flat ? value(points[0]) + band
                            : points.size() > kMaxCorners
                                ? fmt::format("a line of {} corners{}, between {} and {}", points.size(),
                                              band, value(least), value(most))
                                : joined(corners, ", to ");
  const std::string per_length =
      is_flat ? value({0, points[0][1] / study.nominal.length}) + "/m" : "in step with the length";
  const std::string remarks = joined(
      {segment.formula, mask.logarithmic && mask.pieces.empty() && !is_flat ? "straight over log f" : "",
       mask.is_per_metre ? per_length : ""},
      "; ");
  return remarks.empty() ? bound : bound + " " + faint("(" + remarks + ")");
}

std::string lines_in_words(const Wording& words, const StudyDefinition& study, const Limit& limit,
                           const YieldLayout::Limit& judged) {
  // A bound on a magnitude is judged as two that mirror each other, and is shown as one.
  const bool is_mirrored = judged.min.positions == judged.max.positions &&
                           std::ranges::equal(judged.min.values, judged.max.values, {}, std::negate());
  std::vector<std::string> lines;
  for (const Mask& mask : limit.masks) {
    if (is_mirrored && !mask.is_upper) continue;
    const char* relation = is_mirrored                                  ? "within \u00B1"
                           : mask.is_upper == limit.s_parameter.empty() ? "<= "
                                                                        : ">= ";
    const std::string lead =
        (limit.metric->loss && limit.s_parameter.empty() ? "loss " : "") + words.typeset(relation);
    const double length = mask.is_per_metre ? study.nominal.length : 1;
    for (const LimitSegment& segment : segments_of(mask, mask.is_upper ? judged.max : judged.min, length))
      lines.push_back(lead + segment_in_words(words, study, limit, segment));
  }
  return joined(lines, std::string(1, kLineBreak));
}

/// A condition may change a limit's bounds, or the length that they go with. Each is then given by name.
std::string lines_by_condition(const Wording& words, const StudyDefinition& study, const Limit& limit) {
  std::vector<std::pair<std::string, std::vector<std::string>>> forms;
  for (const Condition& condition : study.conditions) {
    const StudyDefinition& own = *condition.study;
    const auto same = std::ranges::find(own.limits, limit.name, &Limit::name);
    if (same == own.limits.end()) continue;
    const std::string lines =
        lines_in_words(words, own, *same, layout_of(own).limits[same - own.limits.begin()]);
    const auto known = std::ranges::find(forms, lines, &decltype(forms)::value_type::first);
    (known == forms.end() ? forms.emplace_back(lines, 0) : *known).second.push_back(condition.name);
  }
  std::vector<std::string> all;
  for (const auto& [lines, names] : forms)
    all.insert(all.end(), {forms.size() > 1 ? faint("in " + joined(names, " and ") + ":") : "", lines});
  return joined(all, std::string(1, kLineBreak));
}

std::string signal_in_words(const Wording& words, const StudyDefinition& study) {
  const auto has_limit_from = [&](Source source) {
    return std::ranges::any_of(study.limits, [&](const Limit& limit) {
      return limit.metric->needs_signal && limit.metric->source == source;
    });
  };
  const Signal& signal = study.signal;
  std::string text = fmt::format("a signal of {} levels at {} and an error ratio of {:g}", signal.levels,
                                 words.quantity(signal.baud_rate, "Bd", 6), signal.error_ratio);
  if (has_limit_from(Source::pulses))
    text +=
        fmt::format("; for ERL, edges of {} from 20 to 80 %, a fixture time of {} and {:g} unit intervals",
                    words.quantity(signal.transition_time, "s"), words.quantity(signal.fixture_time, "s"),
                    signal.reflection_span);
  if (has_limit_from(Source::band))
    text += fmt::format("; for SCMR and FOM_ILD, the band from {} to {}",
                        words.quantity(study.output.scalar_band.from, "Hz"),
                        words.quantity(study.output.scalar_band.to, "Hz"));
  return text;
}

std::string test_in_words(const Wording& words, const StudyDefinition& study, Reader reader) {
  std::vector<std::string> conditions{words.quantity(study.reference_of(loss_of(kSdd11)), "ohm", 6) +
                                      " ports"};
  if (study.output.rise_time > 0)
    conditions.push_back("a rise time of " + words.quantity(study.output.rise_time, "s") +
                         " from 10 to 90 %");
  if (std::ranges::any_of(study.limits, &Metric::needs_signal, &Limit::metric))
    conditions.push_back(signal_in_words(words, study));
  for (size_t end = 0; end < 2; ++end) {
    const Node* own = study.written->document.find(fmt::format("fixture{}", end + 1));
    const Node* table =
        own != nullptr && own->find("file") != nullptr ? own : study.written->document.find("fixture");
    if (const Node* file = table != nullptr ? table->find("file") : nullptr)
      conditions.push_back(fmt::format(
          "{} at end {}", reader == Reader::customer ? "a fixture" : "the fixture " + file->value, end + 1));
  }
  return fmt::format(
      "A loss is the analyzer's reading without its minus sign. The limits are judged {}, with {}.",
      study.judges_band ? "over their whole bands" : "at the study's own frequencies",
      joined(conditions, conditions.size() > 2 ? "; " : " and "));
}

}  // namespace

std::string change_in_words(const Wording& words, const std::string& key, const std::string& value) {
  std::string what = words.name(key);
  if (what == key && words.is_page())
    std::ranges::replace_if(what, [](char c) { return c == '.' || c == '_'; }, ' ');
  if (value.starts_with('[') || value.starts_with('{')) return what;
  const bool is_text = value.size() > 1 && value.starts_with('"') && value.ends_with('"');
  return what + " to " + (is_text ? value.substr(1, value.size() - 2) : value);
}

void add_limits(Presentation& out, const StudyDefinition& study, const YieldLayout& layout,
                const YieldSummary* run, Reader reader) {
  if (study.limits.empty()) return;
  TextRows rows{{"requirement", "limit"}};
  if (run != nullptr)
    rows[0].insert(rows[0].end(), {run->assembly ? "pairs pass" : "pass", run->assembly ? "assemblies" : "",
                                   "worst margin"});
  for (size_t l = 0; l < study.limits.size(); ++l) {
    const Limit& limit = study.limits[l];
    const bool names_ends =
        limit.at_both_ends && (limit.states_end || limit.computed.size() > 1 || !out.is_page());
    std::string tag = out.tag_of_limit(limit.name);
    std::string subject =
        out.is_page() || limit.s_parameter.empty() ? out.metric(limit.metric->name) : limit.s_parameter;
    // A terminal leads with the name that --set needs.
    if (!out.is_page() && tag != subject) std::swap(tag, subject);
    const std::string remarks =
        joined({tag == subject ? "" : tag, names_ends ? "at both ends" : "",
                study.is_of_bare_cable(limit) ? "without the fixtures" : "",
                limit.conditions.empty() ? "" : "in " + joined(limit.conditions, " and ")},
               ", ");
    rows.push_back(
        {remarks.empty() ? subject : fmt::format("{} {}", subject, faint(fmt::format("[{}]", remarks))),
         study.conditions.empty() ? lines_in_words(out, study, limit, layout.limits[l])
                                  : lines_by_condition(out, study, limit)});
    if (run == nullptr) continue;
    const LimitSummary& found = run->limits.at(l);
    rows.back().insert(rows.back().end(),
                       {bad_if(found.yield.value < 1, percent(found.yield.value)),
                        found.assembly_yield ? percent(*found.assembly_yield) : "",
                        bad_if(found.worst_margin < 0, out.value(*limit.metric, found.worst_margin))});
  }
  out.table(rows, 2);
  out.say(faint(test_in_words(out, study, reader)));
}

void add_specification(Presentation& out, const StudyDefinition& study, const YieldLayout& layout,
                       const YieldSummary* run) {
  if (!study.limits.empty()) out.section("Specification");
  add_limits(out, study, layout, run, Reader::maker);
  TextRows rows{{"condition", "what it sets"}};
  for (const Condition& condition : study.conditions) {
    std::vector<std::string> changes(condition.edits.size());
    std::ranges::transform(condition.edits, changes.begin(), [&](const Edit& edit) {
      return change_in_words(out, edit.key, format_value(edit.value));
    });
    rows.push_back({condition.name, changes.empty() ? "nothing" : joined(changes, "; ")});
  }
  out.table(rows, 2);
}

}  // namespace twinyield::report
