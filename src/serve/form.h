// A form has a field for each value that a study states, and for each that the schema would allow. Every word
// on it is chosen here, and the page only lays it out.
#pragma once

#include <optional>

#include "presentation/presentation.h"
#include "study/toml/problems.h"

namespace twinyield::serve {

/// The keys that lead to a value. An entry of a list goes by its number from 1.
struct FormPath {
  struct Step {
    std::string key;
    size_t entry = 0;  ///< 0 for a key of a table.
  };
  std::vector<Step> steps = {};

  [[nodiscard]] FormPath operator/(const std::string& key) const;
  [[nodiscard]] FormPath operator[](size_t entry) const;
  /// Returns a text such as "limit.2.min".
  [[nodiscard]] std::string dotted() const;
};

using Choices = std::vector<std::pair<std::string, std::string>>;  ///< Each value, with its words.

struct FormField {
  enum class Kind : uint8_t { typed, button };

  std::string id;
  FormPath path;
  std::string label = {};
  Kind kind = Kind::typed;
  /// For a field of an input, its key within the distribution. `path` is then the input's.
  std::string parameter = {};
  const Key* table = nullptr;  ///< The schema of the table that it is in, or null.
  std::string value = {};
  std::optional<Node> sets = {};  ///< What a button puts at its path. Without it, the button removes that.
  std::string hint = {};          ///< Stands in an empty field.
  Choices choices = {};
  std::vector<std::string> stops = {};  ///< Those of its slider.
  bool is_shown = true;                 ///< Otherwise it is offered.
  bool starts_line = false;
  bool is_wrong = false;
};

struct FormRow {
  std::string id;
  std::string key;  ///< As messages name it, and so without an entry's number.
  std::string label;
  std::string help;
  const Node* node;  ///< Null if the study does not state it.
  bool is_shown;
  std::vector<FormField> fields = {};
  std::vector<std::string> mistakes = {};
};

struct FormSection {
  std::string id;
  std::string key;
  std::string title;
  std::string help;
  const Node* node;
  bool is_open;
  std::optional<FormField> remove = {};
  std::vector<FormRow> rows = {};
  std::vector<std::string> mistakes = {};
};

class Form {
 public:
  /// `name` is that of the study's file, as messages have it.
  Form(const std::string& text, const std::string& name);
  Form(const Form&) = delete;
  Form& operator=(const Form&) = delete;

  /// Puts each message at the field that it is about.
  void place(std::span<const Problem> problems);
  [[nodiscard]] Json as_json() const;
  /// Throws an InputError if there is none.
  [[nodiscard]] const FormField& field(const std::string& id) const;

  const Node document;
  std::vector<FormSection> sections;

 private:
  struct Mistake {
    std::string message;
    std::string place;  ///< The id of a row or a section, or empty.
  };
  std::vector<Mistake> mistakes_;
};

/// Returns a row for a key of a table. Either `node` or `key` may be null, and so may `table`.
FormRow form_row(const FormPath& path, const Node* node, const Key* key, const Key* table, const Node& study);
/// Returns what a key of this table may be in the study, or nothing if that is any text.
Choices choices_for(const std::string& table, const Key& key, const Node& study);
CableType type_in(const Node& study);

}  // namespace twinyield::serve
