#include "study/toml/passes.h"

#include <fmt/format.h>

#include <set>

#include "study/conditions.h"
#include "study/load.h"
#include "study/toml/trade_notation.h"
#include "text/text.h"

namespace twinyield {
namespace {

/// Returns why a condition may not set a key, or an empty text.
std::string_view why_not_settable(std::string_view key) {
  const std::string_view table = key.substr(0, key.find('.'));
  const auto is_any = [](std::string_view word, std::initializer_list<std::string_view> words) {
    return std::ranges::count(words, word) > 0;
  };
  if (is_any(table, {"sampling", "assembly", "correlation"}))
    return "changes what is drawn, and a condition judges the same cables";
  const bool is_of_test = holds_inputs(table) ||
                          is_any(table, {"along", "frequency", "ports", "fixture", "fixture1", "fixture2",
                                         "signal", "limit", "model"}) ||
                          is_any(key, {"output.rise_time", "output.scalar_frequency", "output.fit_band"});
  return is_of_test ? "" : "is not of the cable or its test, and so is the same in every condition";
}

bool is_scaled(const Distribution& distribution) {
  return distribution.kind() == Distribution::Kind::lognormal ||
         distribution.kind() == Distribution::Kind::rayleigh;
}

/// Says whether the second draws what the first does, once that is moved.
bool draws_alike(const VariedInput& before, const VariedInput& after, const Condition::Move& move) {
  const auto ties_of = [](const VariedInput& varied) {
    std::string ties;
    for (const char* key : {"between_wires", "between_pairs"})
      ties += varied.as_written.find(key) != nullptr ? key + format_value(*varied.as_written.find(key)) : "";
    return ties;
  };
  const Distribution& wanted = after.distribution;
  return ties_of(before) == ties_of(after) &&
         std::ranges::all_of(std::array{0.001, 0.3, 0.999}, [&](double share) {
           return std::abs(move.of(before.distribution.quantile(share)) - wanted.quantile(share)) <=
                  1e-6 * wanted.standard_deviation() + 1e-12 * std::abs(wanted.mean());
         });
}

/// Finds how the condition moves each input. Returns what else it changes of the drawn cables, if anything.
std::string find_moves(const StudyDefinition& study, Condition& condition) {
  const StudyDefinition& own = *condition.study;
  const auto is_same = [](const Variation& a, const Variation& b) {
    return a.kind == b.kind && a.input == b.input &&
           std::ranges::equal(a.trace, b.trace, {}, &TracePoint::value, &TracePoint::value);
  };
  if (construction_of(own.nominal) != construction_of(study.nominal)) return "the cable's construction";
  if (!std::ranges::equal(study.along, own.along, is_same)) return "a variation along the cable";
  if (!own.sampling_refusal.empty() && study.sampling_refusal.empty())
    return "a scatter, to values that no cable can have";
  std::vector<const Input*> all;
  for (const Input& input : inputs()) all.push_back(&input);
  for (const Input& input : *study.along_inputs) all.push_back(&input);
  for (const Input* input : all) {
    const auto varied_in = [&](const StudyDefinition& of) {
      const auto found = std::ranges::find(of.varied, input->offset,
                                           [](const VariedInput& varied) { return varied.input->offset; });
      return found == of.varied.end() ? nullptr : &*found;
    };
    const auto [before, after] = std::pair(varied_in(study), varied_in(own));
    const bool moves = input->get(study.nominal) != input->get(own.nominal);
    const Condition::Move move{input, input->get(study.nominal), input->get(own.nominal),
                               moves && before != nullptr && is_scaled(before->distribution)};
    if ((before == nullptr) != (after == nullptr) ||
        (before != nullptr && !draws_alike(*before, *after, move)))
      return "the scatter of " + (after != nullptr ? after : before)->source;
    if (moves) condition.moves.push_back(move);
  }
  return "";
}

void derive_study(const Field& table, const StudyDefinition& study, Condition& condition) {
  WrittenStudy written = *study.written;
  written.condition = condition.name;
  try {
    condition.study = std::make_shared<const StudyDefinition>(
        reread_study(std::move(written), condition.edits).definition());
  } catch (const StudyError& error) {
    for (const Problem& problem : error.problems)
      table.problems().add(problem.key, problem.origin, in_words_of(condition, problem.message));
    return;
  }
  if (const std::string changed = find_moves(study, condition); !changed.empty())
    table.complain(fmt::format(
        R"(condition "{}" changes what is drawn: {}. A condition judges the same cables, so it may only give an input another value; a [[variant]] may change all)",
        condition.name, changed));
  for (const Limit& limit : condition.study->limits) {
    const auto same = std::ranges::find(study.limits, limit.name, &Limit::name);
    if (same == study.limits.end() || same->metric != limit.metric)
      table.complain(in_words_of(
          condition,
          fmt::format("limit.{} is not one of the study's; list it there, with its conditions", limit.name)));
  }
  condition.is_as_written =
      condition.moves.empty() && std::ranges::all_of(condition.edits, [](const Edit& edit) {
        return holds_inputs(edit.key.substr(0, edit.key.find('.')));
      });
}

/// A change of a key that every condition sets would seem to be judged, and is not.
void check_overridden_keys(const Field& table, StudyDefinition& study) {
  const auto is_overridden = [&](const std::string& key) {
    return std::ranges::all_of(study.conditions, [&](const Condition& condition) {
      return std::ranges::count(condition.edits, own_key(key), &Edit::key) > 0;
    });
  };
  for (const std::string& change : study.written->provenance.changes) {
    if (const std::string key = change.substr(0, change.find(" = ")); is_overridden(key))
      study.warn(fmt::format("changing {} changes no verdict, as every condition sets it", key));
  }
  std::set<std::string> swept;
  for (const SweepAxis& axis : study.sweep) {
    for (const std::vector<Edit>& of_point : axis.edits) {
      for (const Edit& edit : of_point) swept.insert(edit.key);
    }
  }
  for (const std::string& key : swept) {
    if (is_overridden(key))
      table.complain(
          fmt::format("every condition sets {}, so a sweep or a variant of it would change no verdict", key));
  }
}

}  // namespace

std::vector<NamedEdits> read_named_edits(const Field& list, size_t most, Attachments& attachments) {
  std::vector<NamedEdits> found;
  if (list.entries().size() > most) {
    list.complain(fmt::format("there are {} [[{}]] tables, and the most is {}", list.entries().size(),
                              list.path(), most));
    return found;
  }
  std::vector<std::string> names;
  for (const Field& table : list.entries()) {
    table.check_table();
    NamedEdits& own = found.emplace_back(NamedEdits{table["name"].text().value_or(""), {}, table});
    check_name(table["name"], own.name, names);
    names.push_back(own.name);
    const Field set = table["set"];
    if (!set) continue;
    if (!set.is(Node::Kind::table))
      set.reject(R"(must be a table of keys and values, as { "cable.length" = "2 m" })");
    for (const Node& value : set.node().children) {
      if (std::ranges::any_of(split(value.key, '.'), &std::string_view::empty) || value.key.empty()) {
        set.reject(fmt::format(R"(has "{}", which is not a key)", printable(value.key)));
        continue;
      }
      own.edits.push_back({own_key(value.key), value});
      if (value.key == "include") keep_included_files(value, attachments);
    }
    attachments.keep_files_named_in(set.node());
  }
  return found;
}

std::vector<std::string> read_conditions_of_limit(const Field& field,
                                                  std::span<const NamedEdits> conditions) {
  std::vector<std::string> all(conditions.size());
  std::ranges::transform(conditions, all.begin(), [](const NamedEdits& own) { return lower_case(own.name); });
  if (field && (all.empty() || field.entries().empty())) {
    field.reject(all.empty() ? "needs the study's [[condition]] tables"
                             : "is empty, so the limit would never be judged");
    return {};
  }
  std::vector<std::string> named;
  for (const Field& entry : field.entries()) {
    if (const std::optional<size_t> place = entry.choice(all)) named.push_back(conditions[*place].name);
  }
  return named;
}

void derive_conditions(std::span<const NamedEdits> tables, StudyDefinition& study) {
  for (const auto& [name, edits, table] : tables) {
    Condition& condition = study.conditions.emplace_back(Condition{name, edits});
    const size_t problems_before = table.problems().count();
    for (const Edit& edit : edits) {
      if (const std::string_view cause = why_not_settable(edit.key); !cause.empty())
        table.problems().add("condition.set", edit.value.origin,
                             in_words_of(condition, fmt::format("{} {}", printable(edit.key), cause)));
    }
    if (table.problems().count() == problems_before) derive_study(table, study, condition);
  }
  if (!tables.empty()) check_overridden_keys(tables.front().table, study);
}

}  // namespace twinyield
