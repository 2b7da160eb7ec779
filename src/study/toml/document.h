// A study file as a tree that keeps the order and the line of every key, for messages and for --set.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace twinyield {

struct Node {
  enum class Kind : uint8_t { table, list, text, number, boolean };
  Kind kind = Kind::table;
  std::string key = {};    ///< The key is in lower case. An entry of a list has none.
  std::string value = {};  ///< A number is kept as its exact digits.
  std::vector<Node> children = {};
  std::string origin = {};  ///< An example is "26awg.toml:14".

  [[nodiscard]] bool is_scalar() const { return kind != Kind::table && kind != Kind::list; }
  [[nodiscard]] const Node* find(std::string_view child) const;
  Node* find(std::string_view child);
  void erase(std::string_view child);
};

/// This holds the table in which a study carries the text of the files that it names. Its keys keep their
/// case.
inline constexpr std::string_view kEmbeddedFiles = "embedded_files";

/// Throws an InputError that starts with `name` and the line.
Node parse_document(std::string text, const std::string& name);

/// Returns nothing if the text is not one TOML value.
std::optional<Node> parse_value(const std::string& text, const std::string& origin);

/// Returns TOML that parses to the same tree.
std::string format_document(const Node& root);
std::string format_value(const Node& node);

}  // namespace twinyield
