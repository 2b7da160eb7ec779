#include "study/toml/passes.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "study/named_inputs.h"
#include "study/toml/read_tables.h"
#include "study/toml/trade_notation.h"
#include "text/text.h"

namespace twinyield {
namespace {

constexpr double kRequired = std::numeric_limits<double>::quiet_NaN();

/// Returns one input, or one for each wire. Returns none after a problem.
std::vector<const Input*> read_targets(const Field& field, const StudyDefinition& study) {
  const Cable& cable = study.nominal;
  const std::optional<std::string> written = field.text();
  if (!written) return {};
  const std::string key = own_key(lower_case(*written));
  std::vector<const Input*> targets = find_inputs(key, cable);
  if (targets.empty()) {
    std::vector<std::string> keys;
    for (const Input& input : inputs()) keys.push_back(input.key);
    field.reject("is not an input; " + suggestion(key, keys));
    return {};
  }
  for (const Input* target : targets) {
    const std::string_view fault =
        target->shapes_section() ? why_unusable(*target, study) : "is no input of the cross-section";
    if (fault.empty()) continue;
    field.reject(std::string(fault));
    return {};
  }
  return targets;
}

/// Returns the variation's parameters in the order of VariationValues. One with no name is not used.
std::array<Input, 3> parameters_of(const Variation& variation) {
  using enum Dimension;
  const Input& target = *variation.input;
  if (variation.kind == Variation::Kind::periodic) {
    return {{{"amplitude", difference_of(target.dimension), -target.high, target.high, kRequired,
              "the amplitude of a periodic variation", 0},
             {"period", length, 1e-6, 1e6, kRequired, "the period of a variation", 0},
             {"phase", angle, -1e3, 1e3, 0, "the phase of a periodic variation at end 1", 0}}};
  }
  if (variation.kind == Variation::Kind::random) {
    return {{{"sigma", difference_of(target.dimension), 0, target.high, kRequired,
              "the standard deviation of a random variation", 0},
             {"correlation_length", length, 1e-6, 1e6, kRequired,
              "the correlation length of a random variation", 0},
             {"profile", none, 0, 1, 0, "the draw of a random profile", 0}}};
  }
  const double start = variation.trace.empty() ? 0 : variation.trace.front().position;
  return {{{"scale", none, -1e6, 1e6, 1, "the factor on a trace", 0},
           {},
           {"start", length, -1e7, 1e7, start, "the trace's position at end 1", 0}}};
}

void read_parameters(const Field& table, const std::string& suffix, Attachments& attachments,
                     StudyDefinition& study) {
  const size_t place = study.along.size() - 1;
  const std::array<Input, 3> parameters = parameters_of(study.along.back());
  for (size_t i = 0; i < parameters.size(); ++i) {
    if (parameters[i].key.empty()) continue;
    const Field field = table[parameters[i].key];
    Input& input = study.along_inputs->emplace_back(parameters[i]);
    input.key = field.path() + suffix;
    input.group = table.path();
    input.offset = offset_of_variation(place) + i * sizeof(double);
    if (study.along.back().kind == Variation::Kind::random && i == VariationValues::kStart) {
      study.varied.push_back({&input, Distribution::uniform(0, 1), field.path(), {}});
    } else if (!std::isnan(input.default_value) ||
               field.required(fmt::format("{}, with its unit", input.meaning))) {
      read_input(field, input, attachments, study);
    }
  }
}

void check_trace(const Field& table, StudyDefinition& study) {
  const Field file = table["file"];
  const Variation& variation = study.along.back();
  const double start = study.nominal.along[study.along.size() - 1].trace_start();
  const auto metres = [](double value) { return format_quantity(value, Dimension::length, 6); };
  if (!variation.trace_covers(start, start + study.nominal.length)) {
    file.reject(fmt::format("runs from {} to {}, and the cable needs {} to {}",
                            metres(variation.trace.front().position), metres(variation.trace.back().position),
                            metres(start), metres(start + study.nominal.length)));
  }
  const double own = variation.input->get(study.nominal);
  const auto is_near_own = [&](const TracePoint& point) {
    return point.value / own > 0.5 || variation.input->dimension == Dimension::temperature;
  };
  if (own != 0 && !table["remove_mean"] && std::ranges::all_of(variation.trace, is_near_own)) {
    study.doubt(file.origin(), fmt::format("{} is added to {}, but looks like the value itself; set "
                                           "remove_mean = true if it is, and false if not",
                                           file.path(), variation.input->key));
  }
}

std::vector<TracePoint> read_trace(const Field& table, Dimension dimension, Attachments& attachments,
                                   StudyDefinition& study) {
  std::vector<TracePoint> trace = read_trace_points(table, dimension, attachments, study);
  if (!table["remove_mean"].flag().value_or(false) || trace.empty()) return trace;
  double area = 0;
  for (size_t i = 1; i < trace.size(); ++i)
    area += (trace[i].position - trace[i - 1].position) * (trace[i].value + trace[i - 1].value) / 2;
  const double mean = area / (trace.back().position - trace.front().position);
  for (TracePoint& point : trace) point.value -= mean;
  return trace;
}

void read_entry(const Field& table, const std::string& name, Attachments& attachments,
                StudyDefinition& study) {
  const std::vector<const Input*> targets = read_targets(table["input"], study);
  const std::optional<size_t> kind = table["kind"].choice();
  if (!kind) return;
  table.check_table(table["kind"].key().choices[*kind]);
  for (const Input* target : targets) {
    if (study.along.size() == kMaxVariations) {
      table.complain(
          fmt::format("a cable may have at most {} variations along it, and one of both wires counts twice",
                      kMaxVariations));
      return;
    }
    const size_t problems_before = table.problems().count();
    Variation& variation =
        study.along.emplace_back(Variation{name, static_cast<Variation::Kind>(*kind), target});
    if (variation.kind == Variation::Kind::measured)
      variation.trace = read_trace(table, difference_of(target->dimension), attachments, study);
    read_parameters(table, targets.size() > 1 ? std::string(kWireSuffixes[target->wire]) : "", attachments,
                    study);
    if (variation.kind == Variation::Kind::measured && table.problems().count() == problems_before)
      check_trace(table, study);
  }
}

}  // namespace

std::string variation_name(const Node& entry) {
  if (const Node* name = entry.find("name")) return lower_case(trim(name->value));
  const Node* input = entry.find("input");
  std::string name = input != nullptr ? lower_case(trim(input->value)) : "unnamed";
  std::ranges::replace(name, '.', '_');
  return name;
}

std::optional<Input> parameter_of_variation(const Node& entry, std::string_view name) {
  const Node* input = entry.find("input");
  const std::vector<const Input*> targets =
      find_inputs(own_key(lower_case(trim(input != nullptr ? input->value : ""))), {});
  if (targets.empty()) return std::nullopt;
  for (const auto kind : {Variation::Kind::periodic, Variation::Kind::random, Variation::Kind::measured}) {
    for (const Input& parameter : parameters_of({"", kind, targets.front()})) {
      if (parameter.key == name) return parameter;
    }
  }
  return std::nullopt;
}

void read_along(const Field& list, Attachments& attachments, StudyDefinition& study) {
  std::vector<std::string> names;
  for (const Field& entry : list.entries()) {
    if (names.size() > kMaxVariations) return;
    const std::string name = variation_name(entry.node());
    const Field table = entry.renamed("along." + printable(name));
    if (name.empty() || name.find_first_of("./+=") != std::string::npos || printable(name) != name) {
      table["name"].reject("must be a short name without . / + or =, as it is part of other keys");
    } else if (std::ranges::find(names, name) != names.end()) {
      table["name"].reject("is taken by an earlier entry; give each its own name");
    }
    names.push_back(name);
    read_entry(table, name, attachments, study);
  }
}

}  // namespace twinyield
