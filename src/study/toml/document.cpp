#include "study/toml/document.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <toml++/toml.h>

#include <algorithm>
#include <set>
#include <sstream>

#include "text/text.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

using Kind = Node::Kind;

constexpr size_t kDeepest = 16;

[[noreturn]] void throw_too_deep(const Origin& origin) {
  throw InputError(origin.locate(fmt::format("keys or brackets nest deeper than the limit of {}", kDeepest)));
}

/// toml++ limits the depth of brackets, but a key with very many dots would exhaust its stack.
toml::table parse_toml(std::string_view text, const std::string& name) {
  constexpr size_t kMostDots = 100;
  size_t dots = 0;
  for (size_t at = 1; at < text.size(); ++at) {
    if (dots > kMostDots && (text[at] == '=' || text[at] == ']')) throw_too_deep({name});
    if (text[at] == '.' && text[at - 1] != '.') ++dots;
    if (std::string_view("=,\\\n").find(text[at]) != std::string_view::npos) dots = 0;
  }
  try {
    return toml::parse(text);
  } catch (const toml::parse_error& error) {
    if (error.description().find("nested value depth") == std::string_view::npos) throw;
    throw_too_deep({name, error.source().begin.line});
  }
}

/// Where a node comes from: each from its own line of a file, or all from one place.
struct NamedFile {
  std::string name;
  bool has_lines;

  [[nodiscard]] Origin at(const toml::source_region& region) const {
    return {name, has_lines ? region.begin.line : 0};
  }
};

TextSpan::Point point_of(const toml::source_position& position) { return {position.line, position.column}; }

Node convert(const toml::node& from, const NamedFile& source, bool keep_case, size_t depth = 0);

void convert_table(const toml::table& table, const NamedFile& source, bool keep_case, size_t depth,
                   Node& node) {
  std::vector<std::pair<const toml::key*, const toml::node*>> entries;
  for (const auto& [key, value] : table) entries.emplace_back(&key, &value);
  std::ranges::stable_sort(entries, [](const auto& a, const auto& b) {
    return a.first->source().begin < b.first->source().begin;
  });
  std::set<std::string> seen;
  for (const auto& [written, value] : entries) {
    const std::string key = keep_case ? std::string(written->str()) : lower_case(trim(written->str()));
    Node& child = node.children.emplace_back(convert(*value, source, key == kEmbeddedFiles, depth + 1));
    child.key = key;
    child.span.key = point_of(written->source().begin);
    if (!seen.insert(key).second) throw InputError(child.origin.locate(printable(key) + " is given twice"));
  }
}

Node convert(const toml::node& from, const NamedFile& source, bool keep_case, size_t depth) {
  Node node{.origin = source.at(from.source()),
            .span = {{}, point_of(from.source().begin), point_of(from.source().end)}};
  if (depth > kDeepest) throw_too_deep(node.origin);
  if (const auto* table = from.as_table()) {
    convert_table(*table, source, keep_case, depth, node);
  } else if (const auto* array = from.as_array()) {
    node.kind = Kind::list;
    for (const toml::node& entry : *array) node.children.push_back(convert(entry, source, false, depth + 1));
  } else if (const auto* text = from.as_string()) {
    node.kind = Kind::text;
    node.value = text->get();
  } else if (const auto* flag = from.as_boolean()) {
    node.kind = Kind::boolean;
    node.value = flag->get() ? "true" : "false";
  } else if (const auto* integer = from.as_integer()) {
    node.kind = Kind::number;
    node.value = std::to_string(integer->get());
  } else if (const auto* real = from.as_floating_point()) {
    node.kind = Kind::number;
    node.value = fmt::format("{}", real->get());
  } else {
    std::ostringstream date;
    date << toml::node_view(from);
    node.kind = Kind::text;
    node.value = date.str();
  }
  return node;
}

std::string syntax_message(const toml::parse_error& error, std::string_view text, const std::string& name) {
  const std::vector<std::string_view> lines = split(text, '\n');
  const size_t number = std::clamp<size_t>(error.source().begin.line, 1, lines.size());
  const std::string_view line = trim(lines[number - 1]);
  std::string_view cause = error.description();
  if (const size_t colon = cause.find(": ");
      cause.starts_with("Error while") && colon != std::string_view::npos) {
    cause.remove_prefix(colon + 2);
  }
  const bool unquoted = line.find('=') != std::string_view::npos &&
                        line.find_first_of("\"'") == std::string_view::npos &&
                        cause.find("redefine") == std::string_view::npos;
  return fmt::format("{}:{}: cannot read `{}`: {}{}", name, number, printable(line), printable(cause, 200),
                     line.find('\\') != std::string_view::npos ? "; write a path with /, or in single quotes"
                     : unquoted ? "; a word, a unit or a decimal comma needs quotes, as in \"0.5 mm\""
                                : "");
}

std::string as_toml_string(std::string_view text) {
  std::string result = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') {
      result += {'\\', c};
    } else if (c == '\n' || c == '\t') {
      result += c == '\n' ? "\\n" : "\\t";
    } else if (static_cast<unsigned char>(c) < 0x20 || c == 0x7F) {
      result += fmt::format("\\u{:04X}", static_cast<int>(c));
    } else {
      result += c;
    }
  }
  return result + '"';
}

std::string format_key(const std::string& key) {
  const bool bare =
      !key.empty() && key.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string::npos;
  return bare ? key : as_toml_string(key);
}

std::string format_section(const std::string& heading, const Node& table) {
  std::string text = "\n" + heading + "\n";
  for (const Node& child : table.children) text += format_entry(child) + "\n";
  return text;
}

}  // namespace

std::string Origin::locate(const std::string& message) const {
  if (source.empty()) return message;
  return line > 0 ? fmt::format("{}:{}: {}", source, line, message) : fmt::format("{}: {}", source, message);
}

const Node* Node::find(std::string_view child) const {
  const auto found = std::ranges::find(children, child, &Node::key);
  return found == children.end() ? nullptr : &*found;
}

Node* Node::find(std::string_view child) {
  const auto found = std::ranges::find(children, child, &Node::key);
  return found == children.end() ? nullptr : &*found;
}

void Node::erase(std::string_view child) {
  std::erase_if(children, [&](const Node& node) { return node.key == child; });
}

void Node::set(Node child) {
  Node* old = find(child.key);
  (old != nullptr ? *old : children.emplace_back()) = std::move(child);
}

Node parse_document(const std::string& text, const std::string& name) {
  Node root;
  try {
    root = convert(parse_toml(text, name), {name, true}, false);
  } catch (const toml::parse_error& error) {
    // A word processor curls the quotes.
    std::string plain = text;
    for (const auto* quote : {"\u201C", "\u201D", "\u201E"}) replace_all(plain, quote, "\"");
    for (const auto* quote : {"\u2018", "\u2019"}) replace_all(plain, quote, "'");
    if (plain == text) throw InputError(syntax_message(error, text, name));
    return parse_document(plain, name);
  }
  root.origin = {name};
  return root;
}

std::optional<Node> parse_value(const std::string& text, const std::string& source) {
  try {
    const toml::table table = parse_toml("value = " + text, source);
    if (table.size() != 1) return std::nullopt;
    return convert(*table.get("value"), {source, false}, false);
  } catch (const toml::parse_error&) {
    return std::nullopt;
  }
}

std::string format_value(const Node& node) {
  if (node.is_scalar()) return node.kind == Kind::text ? as_toml_string(node.value) : node.value;
  std::vector<std::string> parts(node.children.size());
  std::ranges::transform(node.children, parts.begin(), node.kind == Kind::list ? format_value : format_entry);
  return node.kind == Kind::list ? fmt::format("[{}]", fmt::join(parts, ", "))
                                 : fmt::format("{{ {} }}", fmt::join(parts, ", "));
}

std::string format_entry(const Node& node) { return format_key(node.key) + " = " + format_value(node); }

std::string format_document(const Node& root) {
  std::string values;
  std::string sections;
  for (const Node& node : root.children) {
    const auto is_table = [](const Node& entry) { return entry.kind == Kind::table; };
    if (is_table(node)) {
      sections += format_section("[" + format_key(node.key) + "]", node);
    } else if (!node.children.empty() && std::ranges::all_of(node.children, is_table)) {
      for (const Node& entry : node.children)
        sections += format_section("[[" + format_key(node.key) + "]]", entry);
    } else {
      values += format_entry(node) + "\n";
    }
  }
  return values + sections;
}

}  // namespace twinyield
