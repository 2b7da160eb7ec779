#pragma once

#include <optional>
#include <string>
#include <vector>

#include "study/schema/key.h"
#include "study/toml/document.h"
#include "study/toml/problems.h"
#include "text/suggestions.h"

namespace twinyield {

/// One key of a study, with what was written for it, if anything. A wrong value is recorded as a problem and
/// read as the default, so that reading goes on. Without a default, a getter gives nothing for it.
class Field {
 public:
  Field(const Node* node, std::string path, Origin origin, Problems& problems, const Key* key = nullptr)
      : node_(node), key_(key), path_(std::move(path)), origin_(std::move(origin)), problems_(&problems) {}

  explicit operator bool() const { return node_ != nullptr; }
  [[nodiscard]] bool is(Node::Kind kind) const { return node_ != nullptr && node_->kind == kind; }
  [[nodiscard]] const Node& node() const { return *node_; }
  [[nodiscard]] const Key& key() const { return *key_; }
  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] const Origin& origin() const { return origin_; }
  [[nodiscard]] Problems& problems() const { return *problems_; }

  /// Records `key = value` followed by the complaint.
  void reject(const std::string& complaint) const;
  /// Records a problem of this key in the caller's own words.
  void complain(const std::string& message) const { problems_->add(path_, origin_, message); }
  /// Records a problem if the key is absent. `hint` says what to give.
  [[nodiscard]] const Field& required(std::string_view hint) const;
  /// Holds a table against the schema: unknown keys, rival keys, and the value of each setting. A table that
  /// has kinds, as a distribution does, may have only the keys of `kind`.
  void check_table(std::string_view kind = {}) const;

  [[nodiscard]] Field operator[](std::string_view name) const;
  /// Returns the entries of a list. Anything else is a list of one.
  [[nodiscard]] std::vector<Field> entries() const;
  [[nodiscard]] Field renamed(std::string path) const {
    return {node_, std::move(path), origin_, *problems_, key_};
  }

  // By the schema's range, choices and default.
  [[nodiscard]] std::optional<std::string> text() const;
  [[nodiscard]] std::optional<bool> flag() const;
  [[nodiscard]] std::optional<uint64_t> whole_number() const;
  [[nodiscard]] std::optional<double> quantity() const {
    return quantity({.dimension = key_->dimension, .edge = key_->edge}, key_->bounds);
  }
  /// Returns the place of the word among the choices, in any letter case.
  [[nodiscard]] std::optional<size_t> choice() const { return choice(key_->choices); }
  template <class Enum>
  [[nodiscard]] Enum chosen() const {
    return static_cast<Enum>(choice().value_or(0));
  }
  /// Returns a flag as 0 or 1, a choice by its place, and a number in SI units.
  [[nodiscard]] std::optional<double> setting() const;

  // For a key whose range or choices depend on other keys.
  [[nodiscard]] std::optional<uint64_t> whole_number(uint64_t low, uint64_t high) const;
  [[nodiscard]] std::optional<double> quantity(const QuantityForm& form, Bounds bounds = {}) const;
  [[nodiscard]] std::optional<size_t> choice(const std::vector<std::string>& words) const;

 private:
  /// Reads the key's default with `read`, after `complaint` about what was written.
  template <class Read>
  std::invoke_result_t<Read, Field> default_after(const std::string& complaint, Read read) const;

  const Node* node_;
  const Key* key_;  ///< Null for what the schema does not describe.
  std::string path_;
  Origin origin_;  ///< A key that is absent has the origin of its table.
  Problems* problems_;
};

/// Returns a text such as "must be from 1 um to 1 m".
std::string bounds_rule(Bounds bounds, Dimension dimension);

}  // namespace twinyield
