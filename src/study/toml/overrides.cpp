#include "study/toml/overrides.h"

#include <fmt/format.h>

#include <algorithm>

#include "cable/inputs.h"
#include "study/toml/passes.h"
#include "study/toml/trade_notation.h"
#include "text/encoding.h"
#include "text/text.h"

namespace twinyield {
namespace {

using Kind = Node::Kind;
constexpr size_t kMaxParts = 4;

Node& child_or_new(Node& table, const std::string& key, const Origin& origin) {
  if (Node* child = table.find(key)) return *child;
  return table.children.emplace_back(Node{.key = key, .origin = origin});
}

/// An entry that has no name goes by its number from 1.
std::vector<std::string> entry_names(const Node& list) {
  if (list.key == "limit") return limit_names(list);
  std::vector<std::string> names;
  for (const Node& entry : list.children) {
    const Node* key = entry.find(list.key == "sweep" ? "key" : "name");
    names.push_back(list.key == "along" ? variation_name(entry)
                    : key != nullptr    ? std::string(trim(key->value))
                                        : std::to_string(names.size() + 1));
  }
  return names;
}

/// Returns the entry of a list that `rest` starts with, by its name or its number from 1. Leaves the key
/// after it.
Node* take_entry(Node& list, std::string& rest, const Origin& origin, Problems& problems) {
  // A variation's name has no dot, and its numbers may have parameters.
  const size_t dot = list.key == "along" ? rest.find('.') : rest.rfind('.');
  const std::string wanted = rest.substr(0, dot);
  const std::vector<std::string> names =
      list.children.empty() ? std::vector<std::string>{} : entry_names(list);
  for (size_t i = 0; i < names.size() && dot != std::string::npos; ++i) {
    if (own_key(lower_case(names[i])) == wanted || std::to_string(i + 1) == wanted) {
      rest.erase(0, dot + 1);
      return &list.children[i];
    }
  }
  problems.add(list.key, origin,
               fmt::format("{0}.{1} names no entry; write {0}.NAME.KEY, where the study has {2}", list.key,
                           printable(rest), names.empty() ? "none" : printable(one_of(names), 300)));
  return nullptr;
}

/// A fixed value becomes the mean of a distribution.
void make_mean(Node* node, const Origin& origin) {
  if (node == nullptr || !node->is_scalar()) return;
  Node mean = *node;
  mean.key = "mean";
  *node = Node{.key = node->key, .children = {mean}, .origin = origin};
}

/// Setting one parameter of an input keeps the rest of what the input was.
void open_distribution(Node& root, const std::string& table, const std::string& input, const Origin& origin) {
  const Node* shared = root.find("wire");
  const Node* inherited =
      shared != nullptr && (table == "wire1" || table == "wire2") ? shared->find(input) : nullptr;
  const std::optional<Node> copy = inherited != nullptr ? std::optional(*inherited) : std::nullopt;
  Node& owner = child_or_new(root, table, origin);
  if (owner.kind != Kind::table) return;
  if (copy && owner.find(input) == nullptr) owner.children.push_back(*copy);
  make_mean(owner.find(input), origin);
}

/// Returns what an input of this table is before an edit, which one wire may take from [wire].
const Node* value_before(const Node& root, const Node& table, const std::string& name) {
  const Node* shared = root.find("wire");
  const bool inherits =
      table.find(name) == nullptr && shared != nullptr && (table.key == "wire1" || table.key == "wire2");
  return (inherits ? *shared : table).find(name);
}

/// Changes one thing about an input: a plain value moves a distribution's mean, and a new distribution keeps
/// the old one's ties between wires and pairs.
void set_input(const Node& root, Node& table, const std::string& key, Node value, const Input& input,
               Problems& problems, Provenance& provenance) {
  const bool is_fixed = is_fixed_distribution(value);
  expand_tolerance(value, key, problems);
  const Node* before = value_before(root, table, value.key);
  if (is_fixed || before == nullptr || before->kind != Kind::table) return table.set(std::move(value));
  if (value.kind == Kind::table) {
    for (const Node& child : before->children) {
      if (child.key.starts_with("between_") && value.find(child.key) == nullptr)
        value.children.push_back(child);
    }
    return table.set(std::move(value));
  }
  std::optional<MovedDistribution> moved = move_mean(*before, value, input);
  if (!moved) return;
  if (moved->leaves_range) {
    provenance.sampling_refusals[key] = value.origin.locate(fmt::format(
        R"({0} keeps its scatter about the new value, and so reaches values that no cable can have; to remove the scatter, set {0} = {{ distribution = "fixed", mean = {1} }})",
        printable(key), printable(format_value(value))));
  }
  moved->table.key = value.key;
  table.set(std::move(moved->table));
}

bool both_wires_override(const Node& root, const std::string& name) {
  return std::ranges::all_of(std::array{"wire1", "wire2"}, [&](const char* wire) {
    const Node* table = root.find(wire);
    return table != nullptr && table->find(name) != nullptr;
  });
}

/// Returns the table that holds the last key of `path`, or null after a problem. A list's name and its
/// entry's are taken off the path. `schema` goes from the study's to that table's, or to null.
Node* open_table(Node& root, const Key*& schema, const std::string& key, std::vector<std::string>& path,
                 const Origin& origin, Problems& problems) {
  Node* table = &root;
  const Key* first = schema->find(path[0]);
  const Key* second = first != nullptr && path.size() > 1 ? first->find(path[1]) : nullptr;
  if (path.size() > 1 && first != nullptr && first->is_list && first->type == Key::Type::table) {
    schema = first;
    Node& list = child_or_new(root, path[0], origin);
    if (list.kind == Kind::table && !list.children.empty())
      list = Node{Kind::list, list.key, {}, {list}, list.origin};
    std::string rest = key.substr(path[0].size() + 1);
    table = take_entry(list, rest, origin, problems);
    if (table == nullptr) return nullptr;
    const std::vector<std::string_view> keys = split(rest, '.');
    path.assign(keys.begin(), keys.end());
    if (path.size() == 2) make_mean(table->find(path[0]), origin);
  } else if (path.size() > 2 && second != nullptr && second->type == Key::Type::by_input) {
    path = {path[0], path[1], key.substr(path[0].size() + path[1].size() + 2)};
  }
  for (size_t i = 0; i + 1 < path.size() && i < kMaxParts && table->kind == Kind::table; ++i) {
    table = &child_or_new(*table, path[i], origin);
    schema = schema != nullptr ? schema->find(path[i]) : nullptr;
  }
  if (table->kind == Kind::table && path.size() <= kMaxParts) return table;
  problems.add(key, origin, fmt::format("there is no key {}", printable(key)));
  return nullptr;
}

}  // namespace

void drop_rivals(Node& table, const Key* schema, const Node& value) {
  const std::string word = lower_case(trim(value.value));
  if (value.key == "distribution" && word == "fixed")
    std::erase_if(table.children, [](const Node& child) { return child.key != "mean"; });
  if (table.key == "shield" && value.key == "shape" && word == "wrapped") table.erase("diameter");
  const auto displaces = [&](const std::string& one, const std::string& other) {
    const Key* key = schema != nullptr ? schema->find(one) : nullptr;
    return key != nullptr && std::ranges::count(key->rivals, other) > 0;
  };
  if (const Key* own = schema != nullptr ? schema->find(value.key) : nullptr;
      own != nullptr && own->only_qualifies)
    return;
  std::erase_if(table.children, [&](const Node& child) {
    return displaces(value.key, child.key) || displaces(child.key, value.key);
  });
}

std::optional<Edit> parse_override(const std::string& assignment, Problems& problems) {
  const Origin origin{"command line"};
  const std::string text = decode(assignment, "--set").text;
  const size_t equals = text.find('=');
  const std::string key = lower_case(trim(std::string_view(text).substr(0, equals)));
  if (equals == std::string::npos || std::ranges::any_of(split(key, '.'), &std::string_view::empty)) {
    problems.add(
        key, origin,
        fmt::format(R"(--set "{}" must be KEY=VALUE, as in "wire.offset_x.sigma=8 um")", printable(text)));
    return std::nullopt;
  }
  const std::string written(trim(std::string_view(text).substr(equals + 1)));
  return Edit{key, parse_value(written, origin.source).value_or(Node{Kind::text, {}, written, {}, origin})};
}

void apply_edit(WrittenStudy& study, const Edit& edit, Problems& problems) {
  Node& root = study.document;
  Provenance& provenance = study.provenance;
  const Origin& origin = edit.value.origin;
  std::string key = own_key(edit.key);
  const std::string first = key.substr(0, key.find('.'));
  if (const Key* table = study.schema->find(first)) key.replace(0, first.size(), table->name);
  if (holds_inputs(key) && edit.value.kind == Kind::table) {
    for (const Node& child : edit.value.children) apply_edit(study, {key + "." + child.key, child}, problems);
    return;
  }
  if (Node* files = root.find(key);
      key == kEmbeddedFiles && files != nullptr && edit.value.kind == Kind::table) {
    for (const Node& file : edit.value.children) files->set(file);
    return;
  }
  std::erase_if(provenance.sampling_refusals,
                [&](const auto& bar) { return (key + ".").starts_with(bar.first + "."); });
  const std::vector<std::string_view> parts = split(key, '.');
  std::vector<std::string> path(parts.begin(), parts.end());
  const Input* of_cable =
      path.size() > 1 ? find_input((path[0] == "wire" ? "wire1" : path[0]) + "." + path[1]) : nullptr;
  if (of_cable != nullptr && path[0] == "wire" && both_wires_override(root, path[1])) {
    return problems.add(
        key, origin,
        fmt::format(
            "setting wire.{0} would change nothing, as wire1.{0} and wire2.{0} override it; set those",
            path[1]));
  }
  if (of_cable != nullptr && path.size() == 3) open_distribution(root, path[0], path[1], origin);
  const Key* schema = study.schema;
  Node* table = open_table(root, schema, key, path, origin, problems);
  if (table == nullptr) return;

  Node value = edit.value;
  value.key = path.back();
  std::optional<Input> input;
  if (of_cable != nullptr && path.size() == 2) input = *of_cable;
  if (parts.front() == "along" && parts.size() > 1 && path.size() == 1)
    input = parameter_of_variation(*table, value.key);
  drop_rivals(*table, schema, value);
  input ? set_input(root, *table, key, std::move(value), *input, problems, provenance)
        : table->set(std::move(value));
  translate_trade_notation(root, *study.schema, "", problems);
}

}  // namespace twinyield
