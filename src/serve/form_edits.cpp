#include "serve/form_edits.h"

#include <fmt/format.h>

#include "study/toml/overrides.h"
#include "study/toml/rewrite.h"
#include "study/toml/trade_notation.h"
#include "text/encoding.h"
#include "text/text.h"

namespace twinyield::serve {
namespace {

using Kind = Node::Kind;

Node keyed(Node node, const std::string& key) {
  node.key = key;
  return node;
}

/// Reads a value as --set does, but a name is always text.
std::optional<Node> value_typed(const std::string& typed, const std::string& key) {
  const std::string text(trim(decode(typed, "the value").text));
  if (text.empty()) return std::nullopt;
  const std::optional<Node> value = key == "title" || key == "name" ? std::nullopt : parse_value(text, "");
  return keyed(value.value_or(Node{Kind::text, {}, text}), key);
}

/// Returns the node at a step, which is made if need be. What stands alone counts as a list of one.
Node& step_into(Node& node, const FormPath::Step& step) {
  if (step.entry == 0) {
    Node* child = node.find(step.key);
    return child != nullptr ? *child : node.children.emplace_back(Node{.key = step.key});
  }
  if (node.kind != Kind::list) {
    const bool is_there = node.is_scalar() || node.span.begin.line > 0;
    if (is_there && step.entry == 1) return node;
    node = {Kind::list, node.key, {}, is_there ? std::vector{keyed(node, "")} : std::vector<Node>()};
  }
  return step.entry <= node.children.size() ? node.children[step.entry - 1] : node.children.emplace_back();
}

Node& node_at(Node& root, std::span<const FormPath::Step> steps) {
  Node* node = &root;
  for (const FormPath::Step& step : steps) node = &step_into(*node, step);
  return *node;
}

/// A list goes with its last entry.
void erase_at(Node& root, std::span<const FormPath::Step> steps) {
  const std::span outer = steps.first(steps.size() - 1);
  Node& parent = node_at(root, outer);
  const size_t entry = steps.back().entry;
  if (entry == 0) return parent.erase(steps.back().key);
  const bool is_list = parent.kind == Kind::list;
  if (entry > (is_list ? parent.children.size() : 1)) return;
  if (is_list) parent.children.erase(parent.children.begin() + static_cast<ptrdiff_t>(entry - 1));
  if (!is_list || parent.children.empty()) erase_at(root, outer);
}

/// Keeps a drawing's notation, as in "0.72 ± 0.01 mm, Cpk 1.33", wherever it can still say the same.
Node in_notation_of(const Node* before, const Node& table) {
  const Node* mean = table.find("mean");
  if (mean != nullptr && table.children.size() == 1) return *mean;
  const Node* tolerance = table.find("tolerance");
  if (before == nullptr || !before->is_scalar() || mean == nullptr || tolerance == nullptr) return table;
  const Node* cpk = table.find("cpk");
  for (const std::string_view sign : kPlusMinusSigns) {
    const size_t at = before->value.find(sign);
    if (at == std::string::npos) continue;
    const std::string_view middle = std::string_view(before->value).substr(0, at);
    const std::string unit(read_number(middle).rest.empty() ? read_number(mean->value).rest : "");
    for (const std::string& first : {mean->value.substr(0, mean->value.size() - unit.size()), mean->value}) {
      Node text{Kind::text,
                {},
                fmt::format("{} {} {}{}", trim(first), sign, tolerance->value,
                            cpk != nullptr ? ", Cpk " + cpk->value : "")};
      const Node read = as_distribution(&text);
      const auto is_read_back = [&](const Node& part) {
        return read.find(part.key) != nullptr && read.find(part.key)->value == part.value;
      };
      if (std::ranges::all_of(table.children, is_read_back)) return text;
    }
  }
  return table;
}

/// Restates a range as a middle and a tolerance, or those as a range. One that cannot be read is left.
void restate_range(Node& table, Dimension dimension, bool wants_ends) {
  const Node* one = table.find(wants_ends ? "mean" : "min");
  const Node* other = table.find(wants_ends ? "tolerance" : "max");
  if (one == nullptr || other == nullptr || other->value.ends_with('%')) return;
  const auto text = [&, units = length_units_in(table)](const char* key, double value, Dimension of) {
    return Node{Kind::text, key, format_quantity(value, of, 6, units)};
  };
  try {
    const double a = parse_quantity(one->value, {dimension});
    const double b = parse_quantity(other->value, {wants_ends ? difference_of(dimension) : dimension});
    table.set(wants_ends ? text("min", a - b, dimension) : text("mean", (a + b) / 2, dimension));
    table.set(wants_ends ? text("max", a + b, dimension)
                         : text("tolerance", (b - a) / 2, difference_of(dimension)));
  } catch (const QuantityError&) {  // NOLINT(bugprone-empty-catch): the reader asks for what is missing.
  }
}

/// Keeps the parameters that mean the same in the new kind.
void change_kind(Node& table, const std::string& kind, Dimension dimension) {
  const auto has_ends = [](const std::string& name) { return name == "uniform" || name == "triangular"; };
  const bool had_ends = has_ends(kind_of_distribution(table));
  if (kind == kind_of_distribution(table)) return;
  // A normal distribution's `min` and `max` cut it off, and so are not a range.
  const auto is_end = [](const Node& child) { return child.key == "min" || child.key == "max"; };
  if (!had_ends) std::erase_if(table.children, is_end);
  if (had_ends != has_ends(kind)) restate_range(table, dimension, !had_ends);
  std::erase_if(table.children, [&](const Node& child) {
    const Key* key = distribution_schema().find(child.key);
    if (key == nullptr || (is_end(child) && !has_ends(kind))) return true;
    return key->kinds.empty() ? kind == "fixed" : std::ranges::count(key->kinds, kind) == 0;
  });
  if (kind != "fixed") table.set({Kind::text, "distribution", kind});
}

void set_parameter(Node& table, const std::string& parameter, const std::optional<Node>& value,
                   Dimension dimension) {
  if (!value) return table.erase(parameter);
  if (parameter == "distribution") return change_kind(table, value->value, dimension);
  // The nominal value may come with its tolerance, as it stands on a data sheet.
  const Node parts = parameter == "mean" ? as_distribution(&*value) : Node{.children = {*value}};
  if (parts.children.size() > 1 && kind_of_distribution(table) != kind_of_distribution(parts))
    table.children.clear();
  for (const Node& part : parts.children) {
    drop_rivals(table, &distribution_schema(), part);
    table.set(part);
  }
}

}  // namespace

Node as_distribution(const Node* input) {
  if (input == nullptr) return {};
  Node table = *input;
  Problems ignored;
  expand_tolerance(table, "", ignored);
  return table.kind == Kind::table ? table : Node{.children = {keyed(table, "mean")}};
}

std::string kind_of_distribution(const Node& table) {
  if (const Node* kind = table.find("distribution")) return lower_case(trim(kind->value));
  if (table.find("file") != nullptr) return "measured";
  return table.children.size() > (table.find("mean") != nullptr ? 1 : 0) ? "normal" : "fixed";
}

Node with_typed(Node document, const FormField& field, const std::string& typed) {
  const std::span<const FormPath::Step> steps = field.path.steps;
  const std::span outer = steps.first(steps.size() - 1);
  const std::string key = steps.back().entry > 0 ? "" : steps.back().key;
  std::optional<Node> value = field.kind == FormField::Kind::button
                                  ? field.sets
                                  : value_typed(typed, field.parameter.empty() ? key : field.parameter);
  if (!value && field.kind == FormField::Kind::typed && field.value.empty()) return document;
  if (!field.parameter.empty()) {
    const Node* before = node_at(document, outer).find(key);
    Node table = as_distribution(before);
    const bool is_drawing =
        field.parameter == "mean" && value && as_distribution(&*value).children.size() > 1;
    const Node notation = is_drawing && (before == nullptr || before->is_scalar()) ? *value
                          : before != nullptr                                      ? *before
                                                                                   : Node();
    set_parameter(table, field.parameter, value, field.table->find(key)->dimension);
    value = table.children.empty() ? std::nullopt : std::optional(in_notation_of(&notation, table));
  }
  // Half a corner would move the other half into its place.
  if (!value && field.kind == FormField::Kind::typed && key.empty() && outer.back().entry > 0)
    value = Node{Kind::text};
  if (!value) {
    erase_at(document, steps);
    return document;
  }
  if (!key.empty()) drop_rivals(node_at(document, outer), field.table, keyed(*value, key));
  Node& target = node_at(document, steps);
  target = keyed(*value, target.key);
  return document;
}

Node with_tolerances(Node document, const Study& before, const Study& after) {
  const auto entries_of = [](const Node& node) {
    return node.kind == Kind::list ? std::span(node.children) : std::span(&node, 1);
  };
  for (const Node& part : after.definition().written->document.children) {
    const Node* old = before.definition().written->document.find(part.key);
    if (old == nullptr || (part.key != "along" && !holds_inputs(part.key))) continue;
    for (size_t i = 0; i < entries_of(part).size(); ++i) {
      Node& table = step_into(*document.find(part.key), {"", i + 1});
      for (const Node& input : entries_of(part)[i].children) {
        const Node* was = entries_of(*old)[i].find(input.key);
        if (was != nullptr && states(*was, input)) continue;
        const auto written =
            std::ranges::find(table.children, part.key + "." + input.key,
                              [&](const Node& child) { return own_key(part.key + "." + child.key); });
        const Node* own = written != table.children.end() ? &*written : nullptr;
        table.set(keyed(in_notation_of(own, as_distribution(&input)), own != nullptr ? own->key : input.key));
      }
    }
  }
  return document;
}

}  // namespace twinyield::serve
