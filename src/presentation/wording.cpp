#include "presentation/wording.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "study/toml/document.h"
#include "text/metals.h"
#include "text/text.h"

namespace twinyield {
namespace {

using WordsByKey = std::map<std::string, std::string>;

std::string with_proper_signs(std::string text) {
  for (const auto& [typed, proper] : {std::pair(" um", " \u00B5m"),
                                      {" uin", " \u00B5in"},
                                      {" us", " \u00B5s"},
                                      {" deg", "\u00B0"},
                                      {" ohm", " \u03A9"},
                                      {"<=", "\u2264"},
                                      {">=", "\u2265"}})
    replace_all(text, typed, proper);
  if (text.ends_with(" C")) text.insert(text.size() - 1, "\u00B0");
  return text.starts_with('-') ? "\u2212" + text.substr(1) : text;
}

void name_variations(const StudyDefinition& study, WordsByKey& words) {
  for (const Input& parameter : *study.along_inputs) {
    const Variation& variation =
        study.along.at((parameter.offset - offset_of_variation(0)) / sizeof(VariationValues));
    const std::string target = words_for(*variation.input) + " along the cable";
    const std::string name = fmt::format("{}: {}", target, lower_case(words_for(parameter)));
    const bool is_of_wire = variation.input->part == Part::wire;
    words[parameter.key] = is_of_wire ? fmt::format("{}, wire {}", name, variation.input->wire + 1) : name;
    words[parameter.group] = target;
    if (const std::optional<TwinInput> twin = twin_on_wire1(parameter.key)) words[twin->common_name] = name;
  }
}

WordsByKey words_by_key(bool is_coax) {
  WordsByKey words;
  for (const Metric& metric : metrics()) words[metric.name] = metric.title(is_coax);
  for (const Input& input : inputs()) {
    const std::string name = words_for(input);
    words[input.key] =
        input.part == Part::wire && !is_coax ? fmt::format("{}, wire {}", name, input.wire + 1) : name;
    if (input.part == Part::wire) words["wire." + std::string(input.name())] = name;
    std::string group = capitalised(input.group);
    std::ranges::replace(group, '.', ' ');
    if (!group.empty()) words[input.group] = group;
  }
  return words;
}

}  // namespace

// A meaning starts with the name of the thing, and may explain it after a comma.
std::string words_for(const Input& input) {
  std::string_view meaning = input.meaning;
  take_prefix(meaning, "the ");
  std::string name(meaning.substr(0, meaning.find(',')));
  replace_all(name, "'s ", " ");
  return capitalised(name);
}

std::string value_in_words(double value, Dimension dimension, LengthUnits lengths) {
  for (const Metal& metal : kMetals) {
    if (dimension == Dimension::conductivity && value == metal.conductivity) return std::string(metal.name);
  }
  std::string text = format_quantity(value, dimension, 4, lengths);
  // Plants that draw in inches often sell by the metre.
  if (dimension == Dimension::length && lengths == LengthUnits::inches && value >= 0.1)
    text += " (" + format_quantity(value, dimension) + ")";
  return with_proper_signs(text);
}

Wording::Wording(Medium medium, const StudyDefinition* study) : medium_(medium) {
  if (!is_page()) return;
  words_ = words_by_key(study != nullptr && study->nominal.type == CableType::coax);
  if (study == nullptr) return;
  lengths_ = length_units_in(study->written->document);
  name_variations(*study, words_);
  name_limits(*study);
}

void Wording::name_limits(const StudyDefinition& study) {
  const auto place_of = [&](const Limit& limit) {
    return limit.is_at_one_point ? "at " + quantity(limit.masks.at(0).from, limit.axis().unit()) : "";
  };
  for (const Limit& limit : study.limits) {
    const auto count = [&](bool at_its_place) {
      return std::ranges::count_if(study.limits, [&](const Limit& other) {
        return other.metric == limit.metric && (!at_its_place || place_of(other) == place_of(limit));
      });
    };
    std::string& tag = tags_[limit.name] = limit.name;
    if (!limit.states_name && count(true) == 1 && (count(false) == 1 || limit.is_at_one_point))
      tag = count(false) == 1 ? "" : place_of(limit);
    limits_[limit.name] = words_.at(limit.metric->name) + (count(false) == 1 ? "" : " [" + tag + "]");
  }
}

std::string Wording::name(const std::string& key) const {
  if (!is_page()) return key;
  if (limits_.contains(key)) return limits_.at(key);
  if (words_.contains(key)) return words_.at(key);
  std::vector<std::string> parts;
  for (const std::string_view part : split(key, '+')) parts.emplace_back(part);
  if (const auto twin = twin_on_wire1(parts.back()); parts.size() == 2 && twin && twin->key == parts[0])
    return of_both_wires(*twin) + ", both wires";
  if (parts.size() > 1) {
    for (std::string& part : parts) part = name(part);
    return fmt::format("{}", fmt::join(parts, " + "));
  }
  const size_t dot = key.rfind('.');
  if (dot == std::string::npos || !words_.contains(key.substr(0, dot))) return key;
  const WordsByKey parameters{{"sigma", "\u03C3"}, {"cpk", "Cpk"}, {"min", "least"}, {"max", "greatest"}};
  const std::string parameter = key.substr(dot + 1);
  return words_.at(key.substr(0, dot)) + ", " +
         (parameters.contains(parameter) ? parameters.at(parameter) : parameter);
}

std::string Wording::of_both_wires(const TwinInput& twin) const {
  return name(words_.contains(twin.common_name) ? twin.common_name : "wire." + twin.common_name);
}

std::string Wording::limit(const std::string& name, const std::string& metric) const {
  if (!is_page()) return name;
  return limits_.contains(name) ? limits_.at(name)
                                : fmt::format("{} [{}]", metric_named(metric).title(), name);
}

std::string Wording::tag_of_limit(const std::string& name) const {
  return tags_.contains(name) ? tags_.at(name) : name;
}

std::string Wording::in_words(const std::string& message) const {
  std::string text;
  size_t copied = 0;
  for (std::string_view word : words_of(message, " ,;:()")) {
    if (word.ends_with('.')) word.remove_suffix(1);
    if (!is_page() || word.find('.') == std::string_view::npos) continue;
    const size_t at = word.data() - message.data();
    text += message.substr(copied, at - copied);
    copied = at + word.size();
    const std::string key(word);
    if (word.ends_with(".min") || word.ends_with(".max")) word.remove_suffix(4);
    text += take_prefix(word, "limit.") ? "the limit on " + name(std::string(word))
            : name(key) == key          ? key
                                        : lower_case(name(key));
  }
  return text + message.substr(copied);
}

std::string Wording::typeset(std::string text) const {
  return is_page() ? with_proper_signs(std::move(text)) : text;
}

std::string Wording::quantity(double value, std::string_view unit, int digits) const {
  if (digits == 0 && (unit == "dB" || unit == "ohm")) return typeset(fmt::format("{:.2f} {}", value, unit));
  // A balanced cable's skew is round-off error, far below a femtosecond.
  if (unit == "s" && std::abs(value) < 1e-16) value = 0;
  return typeset(format_quantity(value, dimension_of_unit(unit), digits == 0 ? 4 : digits, lengths_));
}

std::string Wording::value(const Metric& metric, double value) const {
  return metric.is_balanced_at(value) ? "balanced" : difference(metric, value);
}

std::string Wording::difference(const Metric& metric, double value) const {
  const bool needs_thousandths =
      metric.dimension == Dimension::loss && !metric.is_curve() && !metric.has_nulls();
  return needs_thousandths ? typeset(fmt::format("{:.3f} dB", value)) : quantity(value, metric.unit());
}

std::string Wording::place(const Metric& metric, double position) const {
  return metric.has_place() ? quantity(position, metric.margin_axis().unit()) : "-";
}

DisplayUnit Wording::unit_for(double value, std::string_view unit) const {
  if (unit == "share") return {0.01, "%"};
  const Dimension dimension = dimension_of_unit(unit);
  if (dimension == Dimension::none) return {1, unit == "1" ? "" : std::string(unit)};
  const std::string symbol(twinyield::unit_for(value, dimension, lengths_));
  return {unit_size(symbol, dimension), std::string(trim(typeset(" " + symbol))),
          unit_zero(symbol, dimension)};
}

}  // namespace twinyield
