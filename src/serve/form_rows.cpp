// The fields that one key of a study has on the form.
#include <fmt/format.h>

#include <cmath>
#include <set>

#include "serve/form.h"
#include "serve/form_edits.h"
#include "text/text.h"

namespace twinyield::serve {
namespace {

using WordsByName = std::map<std::string, std::string>;

std::string words_in(const WordsByName& words, std::string name) {
  if (words.contains(name)) return words.at(name);
  std::ranges::replace(name, '_', ' ');
  return name;
}

std::string as_typed(const Node* node) {
  return node == nullptr ? "" : node->is_scalar() ? node->value : format_value(*node);
}

/// Returns the preferred numbers from a quarter of a spread to four times it (ISO 3, the rounded series
/// R'20), in the spread's own unit.
std::vector<std::string> stops_about(const std::string& spread) {
  constexpr std::array kSeries{1.0, 1.1, 1.25, 1.4, 1.6, 1.8, 2.0, 2.2, 2.5, 2.8,
                               3.2, 3.6, 4.0,  4.5, 5.0, 5.6, 6.3, 7.1, 8.0, 9.0};
  const TypedNumber number = read_number(spread);
  if (number.reading != TypedNumber::Reading::clear || number.value() < 1e-30 || number.value() > 1e30)
    return {};
  const double now = number.value();
  std::map<double, std::string> stops{{now, spread}};
  for (int shift = -1; shift <= 1; ++shift) {
    for (const double step : kSeries) {
      const double value = step * std::pow(10, std::floor(std::log10(now)) + shift);
      if (value > now / 4.01 && value < 4.01 * now && std::abs(value / now - 1) > 0.02)
        stops[value] = fmt::format("{:g}{}{}", value, number.rest.empty() ? "" : " ", number.rest);
    }
  }
  std::vector<std::string> texts;
  texts.reserve(stops.size());
  for (const auto& [value, text] : stops) texts.push_back(text);
  return texts;
}

/// A value that is none of the choices is offered too, as a field must show what the file says.
void offer_choices(FormField& field, const Key& key, const Node& study) {
  field.choices = choices_for(field.path.steps.front().key, key, study);
  if (field.choices.empty()) return;
  if (!field.value.empty() &&
      std::ranges::count(field.choices, field.value, &Choices::value_type::first) == 0)
    field.choices.emplace_back(field.value, field.value);
  if (key.name != "distribution" || field.value.empty())
    field.choices.emplace(field.choices.begin(), "",
                          key.default_value.empty() ? "" : "by default " + key.default_value);
}

bool is_usual(const Key& parameter, const std::string& kind, const Node& input) {
  if (parameter.kinds.empty()) return parameter.name == "distribution";
  if (kind == "measured") return parameter.name == "file";
  return kind != "normal" || parameter.name == "mean" ||
         (input.find("sigma") == nullptr && (parameter.name == "tolerance" || parameter.name == "cpk"));
}

/// Returns what is solved in place of an input that the study leaves out, if that is known.
std::string unstated_value_of(const FormPath& path, const Key& key) {
  const std::string& table = path.steps.front().key;
  if (table == "wire1" || table == "wire2") return "as under Wires";
  const Input* input = find_input("wire1." + key.name);
  if (input != nullptr && input->has(kIsPolar) && key.dimension == Dimension::angle) return "any";
  if (key.default_value.empty()) return "";
  return value_in_words(parse_quantity(key.default_value, {key.dimension}), key.dimension,
                        LengthUnits::metric);
}

/// An input is its nominal value, the kind of its scatter, and the parameters of that kind.
void add_input(FormRow& row, const FormPath& path, const Key& key, const Key* table) {
  static const WordsByName kWords{{"mean", "nominal"},
                                  {"sigma", "\u03C3"},
                                  {"tolerance", "\u00B1"},
                                  {"cpk", "Cpk"},
                                  {"min", "least"},
                                  {"max", "greatest"},
                                  {"mode", "likeliest"},
                                  {"distribution", "scatter"},
                                  {"between_wires", "correlation of wires"},
                                  {"between_pairs", "correlation of pairs"}};
  const Node input = as_distribution(row.node);
  const std::string kind = kind_of_distribution(input);
  const auto add = [&](const std::string& name) -> FormField& {
    return row.fields.emplace_back(FormField{.id = (path / name).dotted(),
                                             .path = path,
                                             .label = words_in(kWords, name),
                                             .parameter = name,
                                             .table = table,
                                             .value = as_typed(input.find(name))});
  };
  for (const Key& parameter : distribution_schema().keys) {
    const bool applies = std::ranges::count(parameter.kinds, kind) > 0 ||
                         (parameter.kinds.empty() && (kind != "fixed" || parameter.name == "distribution"));
    if (!applies && input.find(parameter.name) == nullptr) continue;
    FormField& field = add(parameter.name);
    field.is_shown = input.find(parameter.name) != nullptr || is_usual(parameter, kind, input);
    if (parameter.name == "distribution" && row.node != nullptr) field.value = kind;
    if (parameter.name == "mean" && row.node == nullptr) field.hint = unstated_value_of(path, key);
    offer_choices(field, parameter, {});
    const TypedNumber least = read_number(as_typed(input.find("min")));
    const bool starts_at_zero =
        kind == "uniform" && least.reading == TypedNumber::Reading::clear && least.value() == 0;
    if (parameter.name == "sigma" || parameter.name == "tolerance" ||
        (parameter.name == "max" && starts_at_zero))
      field.stops = stops_about(field.value);
  }
  for (const Node& child : input.children) {
    if (distribution_schema().find(child.key) == nullptr) add(child.key);
  }
  // People read the kind of scatter after the numbers.
  std::ranges::stable_partition(row.fields,
                                [](const FormField& field) { return field.parameter != "distribution"; });
}

/// Adds a field for each value within a node, unless they are too many to take in.
void add_values(FormRow& row, const FormPath& path, const Node* node, const Key* key, const Key* table,
                const std::string& label, const Node& study) {
  constexpr size_t kMostEntries = 40;
  const auto add = [&](const FormPath& at, const Node* value, const std::string& words) -> FormField& {
    FormField& field = row.fields.emplace_back(
        FormField{.id = at.dotted(), .path = at, .label = words, .table = table, .value = as_typed(value)});
    if (key != nullptr) offer_choices(field, *key, study);
    return field;
  };
  const auto add_button = [&](const FormPath& at, const std::string& words, std::optional<Node> sets) {
    row.fields.push_back({.id = at.dotted() + (sets ? ":add" : ":remove"),
                          .path = at,
                          .label = words,
                          .kind = FormField::Kind::button,
                          .sets = std::move(sets)});
  };
  if (node == nullptr || node->is_scalar() || node->children.empty() ||
      node->children.size() > kMostEntries) {
    FormField& field = add(path, node, label);
    if (key == nullptr) return;
    field.hint = key->default_value;
    if (key->is_list && node != nullptr && node->is_scalar())
      add(path[2], nullptr, "and").is_shown = key->name == "inputs" || key->name == "fixed";
    return;
  }
  const bool is_bound = key != nullptr && (key->name == "min" || key->name == "max");
  for (size_t i = 0; i < node->children.size(); ++i) {
    const Node& child = node->children[i];
    const size_t first = row.fields.size();
    if (node->kind == Node::Kind::table) {
      add_values(row, path / child.key, &child, key != nullptr ? key->find(child.key) : nullptr, key,
                 words_in({}, child.key), study);
    } else if (child.is_scalar()) {
      add(path[i + 1], &child, is_bound && node->children.size() == 2 ? (i == 0 ? "at" : "bound") : label);
    } else {
      add_values(row, path[i + 1], &child, key, table, label, study);
      row.fields[first].starts_line = true;
      add_button(path[i + 1], "Remove", std::nullopt);
    }
  }
  if (node != row.node || node->kind != Node::Kind::list) return;
  const FormPath next = path[node->children.size() + 1];
  if (node->children.back().is_scalar()) {
    add(next, nullptr, "and").is_shown = false;
  } else {
    add_button(next, "Add a line", node->children.back());
    row.fields.back().starts_line = true;
  }
}

std::string label_of(const FormPath& path, const std::string& name) {
  static const WordsByName kWords{{"min", "At least"},
                                  {"max", "At most"},
                                  {"samples", "Number of cables"},
                                  {"include", "Files of limits"},
                                  {"f_unit", "Unit of f"},
                                  {"metric", "Property"},
                                  {"at", "At one frequency or time"},
                                  {"from", "From frequency or time"},
                                  {"to", "Up to frequency or time"},
                                  {"fixed", "Leave as it is"}};
  const std::string& table = path.steps.front().key;
  const Input* input = find_input((table == "wire" ? "wire1" : table) + "." + name);
  return input != nullptr ? words_for(*input) : capitalised(words_in(kWords, name));
}

}  // namespace

FormRow form_row(const FormPath& path, const Node* node, const Key* key, const Key* table,
                 const Node& study) {
  static const std::set<std::string> kUsual{"limit.metric", "limit.min", "limit.max", "correlation.inputs",
                                            "sampling.samples"};
  const std::string& name = key != nullptr ? key->name : path.steps.back().key;
  const std::string& owner = path.steps.front().key;
  const bool is_needed = key != nullptr && key->is_required && owner != "wire1" && owner != "wire2";
  FormRow row{
      path.dotted(),
      "",
      label_of(path, name),
      key != nullptr ? fmt::format("{}. In the file: {}", capitalised(key->meaning), path.dotted()) : "",
      node,
      node != nullptr || is_needed || kUsual.contains(owner + "." + name)};
  if (key != nullptr && key->type == Key::Type::input &&
      (node == nullptr || node->kind != Node::Kind::list)) {
    add_input(row, path, *key, table);
    if (row.fields.size() > 2)
      row.fields.push_back({.id = path.dotted() + ":remove",
                            .path = path,
                            .label = "Remove",
                            .kind = FormField::Kind::button,
                            .is_shown = false});
    return row;
  }
  add_values(row, path, node, key, table, "", study);
  if (key != nullptr && owner == "limit" && !key->keys.empty() && (node == nullptr || node->is_scalar())) {
    const Node* band = study.find("frequency");
    const auto corner = [&](const char* end) {
      return Node{Node::Kind::list,
                  {},
                  {},
                  {{Node::Kind::text, {}, as_typed(band != nullptr ? band->find(end) : nullptr)},
                   {Node::Kind::text, {}, as_typed(node)}}};
    };
    row.fields.push_back(
        {.id = path.dotted() + ":corners",
         .path = path,
         .label = "Make it a limit line",
         .kind = FormField::Kind::button,
         .sets = Node{.kind = Node::Kind::list, .children = {corner("start"), corner("stop")}},
         .is_shown = false});
  }
  return row;
}

}  // namespace twinyield::serve
