// A study file is parsed into a tree that keeps the order and the line of every key, for messages and for
// --set.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>
#include "text/quantity.h"

namespace twinyield {

/// An origin says where a value was written, for messages. A value that the program sets has none.
struct Origin {
  std::string source = {};  ///< A file's name, or "command line".
  size_t line = 0;          ///< The first line is 1, and 0 stands for none.

  /// Returns the message with its place in front, as "26awg.toml:14: ...".
  [[nodiscard]] std::string locate(const std::string& message) const;
  bool operator==(const Origin&) const = default;
};

/// Where a node stands in the text that it was parsed from. Lines and columns count characters, from 1.
struct TextSpan {
  struct Point {
    uint32_t line = 0, column = 0;
    bool operator==(const Point&) const = default;
  };
  Point key, begin, end;
};

struct Node {
  enum class Kind : uint8_t { table, list, text, number, boolean };
  Kind kind = Kind::table;
  std::string key = {};    ///< In lower case. An entry of a list has none.
  std::string value = {};  ///< A number is kept as its exact digits.
  std::vector<Node> children = {};
  Origin origin = {};
  /// A program may give a quantity as a plain number in SI units. Such a number has this place for its unit,
  /// which its copies share, and the reader that knows its dimension fills that in.
  std::shared_ptr<std::string> si_unit = {};
  TextSpan span = {};

  [[nodiscard]] bool is_scalar() const { return kind != Kind::table && kind != Kind::list; }
  [[nodiscard]] const Node* find(std::string_view child) const;
  Node* find(std::string_view child);
  void erase(std::string_view child);

  /// Adds a child, or replaces the one that has its key.
  void set(Node child);
};

/// In the table of this name, a study carries the text of the files that it names. Its keys keep their
/// case.
inline constexpr std::string_view kEmbeddedFiles = "embedded_files";

/// Throws an InputError that starts with `name` and the line.
Node parse_document(const std::string& text, const std::string& name);

/// Returns nothing if the text is not one TOML value.
std::optional<Node> parse_value(const std::string& text, const std::string& source);

/// Returns TOML that parses to the same tree.
std::string format_document(const Node& root);
std::string format_value(const Node& node);
/// Returns "key = value".
std::string format_entry(const Node& node);

/// Returns the units that most of the lengths in a study, or in one of its tables, were written in. Reports
/// and new studies answer in the same.
LengthUnits length_units_in(const Node& node);

// A study file must give each quantity its unit, but a program may give plain numbers in SI units. Their
// units are written in, so that such a study's text is a study file like any other.

/// Marks every number in the tree as one in SI units, whose unit the reader is to find.
void allow_si_numbers(Node& node);
/// Gives each marked number the unit that was found for it, and removes the marks.
void write_in_units(Node& node);

/// Returns a marked number among those of a [[sweep]], or null.
const Node* si_number_of_sweep(const Node& axis);
/// Gives all the numbers of a [[sweep]] the unit that was found for one of them.
void share_unit_of_sweep(const Node& axis, const std::string& unit);

}  // namespace twinyield
