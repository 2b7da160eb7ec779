#include "study/toml/overrides.h"

#include <fmt/format.h>

#include <algorithm>

#include "cable/inputs.h"
#include "study/toml/read_along.h"
#include "study/toml/read_limits.h"
#include "study/toml/trade_notation.h"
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
    const Node* key = entry.find("key");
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
  problems.add(origin,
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

/// Some keys are another way to say the same thing, and the one that is set last holds.
void drop_rivals(Node& table, std::string_view table_key, const std::string& key) {
  const auto drop = [&](std::initializer_list<std::string_view> rivals) {
    for (const std::string_view rival : rivals) table.erase(rival);
  };
  if (key == "sigma") drop({"tolerance", "cpk"});
  if (key == "tolerance") drop({"sigma"});
  if (table_key == "limit" && key == "at") drop({"from", "to"});
  if (table_key == "limit" && (key == "from" || key == "to")) drop({"at"});
  if (table_key != "frequency" && table_key != "sweep") return;
  if (key == "values") drop({"start", "stop", "points", "spacing"});
  if (key == "start" || key == "stop" || key == "points") drop({"values"});
}

/// A plain value in place of a distribution makes every cable alike in that input, which flatters the yield.
void warn_of_lost_spread(const Node& root, const Node& table, const std::string& key,
                         std::vector<std::string>& warnings) {
  const std::string name = key.substr(key.rfind('.') + 1);
  const Node* before = table.find(name);
  const Node* shared = root.find("wire");
  if (before == nullptr && shared != nullptr && (table.key == "wire1" || table.key == "wire2"))
    before = shared->find(name);
  if (before == nullptr || before->kind != Kind::table) return;
  const Node* kind = before->find("distribution");
  const std::string distribution = kind != nullptr ? lower_case(trim(kind->value)) : "normal";
  const bool has_ends = distribution == "uniform" || distribution == "triangular";
  const bool has_mean = !has_ends && distribution != "rayleigh" && before->find("file") == nullptr;
  warnings.push_back(fmt::format("{} was set to a plain value, which drops its tolerance{}", printable(key),
                                 has_mean ? fmt::format("; to keep that, set {}.mean", printable(key))
                                 : has_ends
                                     ? fmt::format("; to keep that, set {0}.min and {0}.max", printable(key))
                                     : ""));
}

void warn_if_both_wires_override(const Node& root, const std::string& name,
                                 std::vector<std::string>& warnings) {
  const auto overrides = [&](const char* wire) {
    const Node* table = root.find(wire);
    return table != nullptr && table->find(name) != nullptr;
  };
  if (overrides("wire1") && overrides("wire2"))
    warnings.push_back(
        fmt::format("setting wire.{0} has no effect, as wire1.{0} and wire2.{0} override it", name));
}

}  // namespace

std::optional<Edit> parse_override(const std::string& assignment, Problems& problems) {
  const Origin origin{"command line"};
  const std::string text = decode_text(assignment, "--set");
  const size_t equals = text.find('=');
  const std::string key = lower_case(trim(std::string_view(text).substr(0, equals)));
  if (equals == std::string::npos || std::ranges::any_of(split(key, '.'), &std::string_view::empty)) {
    problems.add(origin, fmt::format(R"(--set "{}" must be KEY=VALUE, as in "wire.offset_x.sigma=8 um")",
                                     printable(text)));
    return std::nullopt;
  }
  const std::string written(trim(std::string_view(text).substr(equals + 1)));
  return Edit{key, parse_value(written, origin.source).value_or(Node{Kind::text, {}, written, {}, origin})};
}

void apply_edit(Node& root, const Edit& edit, Problems& problems, std::vector<std::string>& warnings) {
  const Origin& origin = edit.value.origin;
  const std::string key = own_key(edit.key);
  const std::vector<std::string_view> parts = split(key, '.');
  std::vector<std::string> path(parts.begin(), parts.end());
  const bool is_of_cable =
      path.size() > 1 && find_input((path[0] == "wire" ? "wire1" : path[0]) + "." + path[1]) != nullptr;
  Node* table = &root;
  if (path.size() > 1 &&
      (path[0] == "limit" || path[0] == "correlation" || path[0] == "sweep" || path[0] == "along")) {
    Node& list = child_or_new(root, path[0], origin);
    if (list.kind == Kind::table && !list.children.empty())
      list = Node{Kind::list, list.key, {}, {list}, list.origin};
    std::string rest = key.substr(path[0].size() + 1);
    table = take_entry(list, rest, origin, problems);
    if (table == nullptr) return;
    const std::vector<std::string_view> keys = split(rest, '.');
    path.assign(keys.begin(), keys.end());
    if (path.size() == 2) make_mean(table->find(path[0]), origin);
  } else if (path.size() > 2 && (path[0] == "allocate" || path[0] == "centre" || path[0] == "center")) {
    path = {path[0], path[1], key.substr(path[0].size() + path[1].size() + 2)};
  } else if (is_of_cable && path.size() == 3) {
    open_distribution(root, path[0], path[1], origin);
  }
  for (size_t i = 0; i + 1 < path.size() && i < kMaxParts && table->kind == Kind::table; ++i) {
    table = &child_or_new(*table, path[i], origin);
  }
  if (table->kind != Kind::table || path.size() > kMaxParts) {
    problems.add(origin, fmt::format("there is no key {}", printable(key)));
    return;
  }

  Node value = edit.value;
  value.key = path.back();
  const bool sets_input = (is_of_cable && path.size() == 2) || (parts.front() == "along" && path.size() == 1);
  if (sets_input) {
    expand_tolerance(value, problems);
    if (value.is_scalar()) warn_of_lost_spread(root, *table, key, warnings);
  }
  drop_rivals(*table, parts.front(), value.key);
  child_or_new(*table, path.back(), origin) = std::move(value);
  if (is_of_cable && parts.front() == "wire") warn_if_both_wires_override(root, path[1], warnings);
  translate_trade_notation(root, problems);
}

}  // namespace twinyield
