#include "study/toml/passes.h"

#include <fmt/format.h>

#include <algorithm>

#include "study/size_limits.h"
#include "text/text.h"

namespace twinyield {
namespace {

/// A link may be plugged in either way round, so a limit binds both ends unless it says otherwise.
void read_judged_ends(const Field& field, const StudyDefinition& study, Limit& limit) {
  enum End : uint8_t { kFirst, kSecond, kBoth };
  const Metric* twin = limit.metric->at_end2;
  const size_t end = field.choice().value_or(twin != nullptr ? kBoth : kFirst);
  if (end != kFirst && twin == nullptr)
    field.reject(fmt::format("means nothing for {}, which has no twin at end 2", limit.metric->name));
  if (end == kSecond && twin != nullptr) limit.metric = twin;
  limit.at_both_ends = end == kBoth && twin != nullptr;
  limit.states_end = static_cast<bool>(field);
  limit.computed = {&study.computed(*limit.metric)};
  if (limit.at_both_ends && !limit.judges(study.computed(*twin)))
    limit.computed.push_back(&study.computed(*twin));
}

}  // namespace

void check_name(const Field& name, const std::string& text, std::span<const std::string> earlier) {
  if (!name || !name.node().is_scalar()) return;
  if (text.empty() || text == "." || text.find('/') != std::string::npos ||
      printable(text, kMaxNameBytes) != text) {
    name.reject("must be a short name without a slash, as it names a group in the result");
  } else if (std::ranges::count(earlier, lower_case(text), lower_case) > 0) {
    name.reject("is taken by an earlier " + name.path().substr(0, name.path().find('.')));
  }
}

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
    std::string base = metric != nullptr ? lower_case(trim(metric->value)) : std::to_string(i + 1);
    // A name cannot have the slash of "Scd21/Sdd21".
    std::ranges::replace(base, '/', '-');
    std::string name = base;
    for (int number = 2; std::ranges::find(names, name) != names.end(); ++number)
      name = fmt::format("{}_{}", base, number);
    names[i] = name;
  }
  return names;
}

std::vector<std::string> metric_names(CableType type) {
  std::vector<std::string> names;
  for (const Metric& metric : metrics()) {
    if (type == CableType::twinax || metric.is_in_coax()) names.push_back(metric.name);
  }
  return names;
}

std::optional<std::string> read_metric_name(const Field& field, CableType type,
                                            const std::vector<std::string>& choices) {
  const std::string written = field.text().value_or("");
  if (const Metric* loss = find_loss_of(written, type == CableType::coax)) return loss->name;
  const bool is_s_parameter = lower_case(written).starts_with('s') &&
                              written.find_first_of("12") != std::string::npos &&
                              find_metric(lower_case(written)) == nullptr;
  if (is_s_parameter) {
    field.reject(
        type == CableType::coax
            ? "is not an S-parameter of a coax; give S11, S21, S12 or S22"
            : "is not among the mixed-mode S-parameters: Sdd, Scd, Sdc or Scc with 11, 21, 12 or 22, "
              "Scd21-Sdd21 and Scd12-Sdd12");
    return std::nullopt;
  }
  const std::optional<size_t> place = field.choice(choices);
  return place ? std::optional(choices[*place]) : std::nullopt;
}

std::vector<Field> read_limits(const Field& list, std::span<const NamedEdits> conditions,
                               const std::string& condition, Attachments& attachments,
                               StudyDefinition& study) {
  const std::vector<Field> entries = list.entries();
  if (entries.empty()) return {};
  if (entries.size() > kMaxLimits) {
    list.complain(fmt::format("there are {} limits, and the most is {}", entries.size(), kMaxLimits));
    return {};
  }
  const std::vector<std::string> names = limit_names(list.node());
  const std::vector<std::string> metrics = metric_names(study.nominal.type);
  std::vector<Field> tables;
  for (size_t i = 0; i < entries.size(); ++i) {
    const Field table = entries[i].renamed("limit." + printable(names[i]));
    table.check_table();
    if (table["name"].text()) check_name(table["name"], names[i], std::span(names).first(i));
    std::vector<std::string> own_conditions = read_conditions_of_limit(table["conditions"], conditions);
    if (!condition.empty() && !own_conditions.empty() && std::ranges::count(own_conditions, condition) == 0)
      continue;
    const std::optional<std::string> metric =
        read_metric_name(table["metric"].required(one_of(metrics)), study.nominal.type, metrics);
    if (!metric) continue;
    Limit limit{names[i], find_metric(*metric)};
    if (const std::string written = table["metric"].text().value_or(""); lower_case(written) != *metric)
      limit.s_parameter = written;
    limit.conditions = std::move(own_conditions);
    limit.states_name = table["name"] && lower_case(names[i]) != *metric;
    read_judged_ends(table["end"], study, limit);
    read_masks(table, attachments, study, limit);
    study.limits.push_back(std::move(limit));
    tables.push_back(table);
  }
  return tables;
}

}  // namespace twinyield
