// The schema of a study is a tree of keys. Validation, --set, suggestions, `twinyield schema` and
// docs/keys.md all follow from it.
#pragma once

#include <string>
#include <vector>

#include "text/quantity.h"

namespace twinyield {

class Field;
struct StudyDefinition;

struct Bounds {
  double low = -1e300;
  double high = 1e300;
};

struct Key {
  using Words = std::vector<std::string>;
  /// An `input` is a quantity or a distribution. `free` has several forms, and its reader tells them apart.
  /// `by_input` is a table whose own keys are those of inputs, such as "wire.offset_x".
  enum class Type : uint8_t { flag, whole_number, quantity, choice, text, input, free, by_input, table };

  std::string name;
  Type type;
  std::string meaning;
  Dimension dimension = Dimension::none;
  Bounds bounds = {};
  Edge edge = Edge::none;
  Words choices = {};
  std::vector<Key> keys = {};
  std::string default_value = {};  ///< As a study would write it.
  bool is_required = false;
  bool is_list = false;   ///< One entry alone needs no brackets.
  bool is_aside = false;  ///< Changes no cable and no limit, so a report does not list a --set of it.
  Words aliases = {};
  Words rivals = {};  ///< Keys that say the same another way. Setting either side removes the other.
  bool only_qualifies = false;  ///< Says too little to take the place of a rival, as `cpk` does.
  Words kinds = {};             ///< The kinds of its table that have it, such as "normal". Empty for all.
  /// Reads a table that belongs to an analysis, so that its mistakes are reported with the rest.
  void (*check)(const Field&, const StudyDefinition&) = nullptr;

  /// Returns the key of this table that has this name or alias, or null.
  [[nodiscard]] const Key* find(std::string_view child) const;
  /// True for a flag, a number or a choice: what `StudyDefinition::setting` gives.
  [[nodiscard]] bool is_setting() const { return type <= Type::choice && !is_list; }
  /// True for the table of a part of the cable, such as [wire].
  [[nodiscard]] bool is_part() const;

  template <class T>
  Key with(T Key::* member, std::type_identity_t<T> value) && {
    this->*member = std::move(value);
    return std::move(*this);
  }
  Key by_default(const char* value) &&;
  Key required() &&;
  Key list() &&;
  Key aside() &&;
  Key only_for(std::initializer_list<const char*> words) &&;
  Key instead_of(std::initializer_list<const char*> words) &&;
};

/// One function for each type, so that a table of keys reads as a list.
namespace keys {

Key flag(const char* name, const char* meaning);
Key whole_number(const char* name, double low, double high, const char* meaning);
Key quantity(const char* name, Dimension dimension, Bounds bounds, const char* meaning);
Key number(const char* name, Bounds bounds, const char* meaning);
/// The words are in the order of the enumeration that they are read into.
Key choice(const char* name, std::initializer_list<const char*> words, const char* meaning);
Key text(const char* name, const char* meaning);
Key of_type(Key::Type type, const char* name, const char* meaning);
Key table(const char* name, const char* meaning, std::vector<Key> keys);

}  // namespace keys

/// The keys of a study, without the tables that belong to analyses.
const Key& core_schema();
/// An input with these keys in place of a value is a distribution.
const Key& distribution_schema();

}  // namespace twinyield
