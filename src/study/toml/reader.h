// A Field gives typed access to a study's tree. A wrong value is recorded as a problem and read as nothing,
// so reading goes on.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "study/toml/document.h"
#include "study/toml/problems.h"
#include "text/quantity.h"
#include "text/suggestions.h"

namespace twinyield {

struct Bounds {
  double low = -1e300;
  double high = 1e300;
};

/// This is one key of the study. It may be absent, and then every getter gives nothing without complaint.
class Field {
 public:
  Field(const Node* node, std::string path, Origin origin, Problems& problems)
      : node_(node), path_(std::move(path)), origin_(std::move(origin)), problems_(&problems) {}

  explicit operator bool() const { return node_ != nullptr; }
  [[nodiscard]] bool is(Node::Kind kind) const { return node_ != nullptr && node_->kind == kind; }
  [[nodiscard]] const Node& node() const { return *node_; }
  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] const Origin& origin() const { return origin_; }
  [[nodiscard]] Problems& problems() const { return *problems_; }

  /// Records `key = value` followed by the complaint.
  void reject(const std::string& complaint) const;
  /// Records a problem if the key is absent. `hint` says what to give.
  [[nodiscard]] const Field& required(std::string_view hint) const;
  /// Records a problem unless this is absent, or a table of only these keys.
  void expect_table(const std::vector<std::string>& keys) const;

  [[nodiscard]] Field operator[](std::string_view key) const;
  /// Returns the entries of a list. Anything else is a list of one.
  [[nodiscard]] std::vector<Field> entries() const;
  [[nodiscard]] Field renamed(std::string path) const {
    return {node_, std::move(path), origin_, *problems_};
  }

  [[nodiscard]] std::optional<std::string> text() const;
  [[nodiscard]] std::optional<bool> flag() const;
  [[nodiscard]] std::optional<uint64_t> whole_number(uint64_t low, uint64_t high) const;
  [[nodiscard]] std::optional<double> quantity(const QuantityForm& form, Bounds bounds = {}) const;
  /// Returns the place of the word among `words`, in any letter case.
  [[nodiscard]] std::optional<size_t> choice(const std::vector<std::string>& words) const;

  /// Leaves `target` as it is unless there is a choice. The words follow the order of the enumeration.
  template <class Enum>
  void choose(const std::vector<std::string>& words, Enum& target) const {
    if (const auto place = choice(words)) target = static_cast<Enum>(*place);
  }

 private:
  const Node* node_;
  std::string path_;
  Origin origin_;  ///< A key that is absent has the origin of its table.
  Problems* problems_;
};

/// Returns a text such as "must be from 1 um to 1 m".
std::string bounds_rule(Bounds bounds, Dimension dimension);

}  // namespace twinyield
