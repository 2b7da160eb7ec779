// Finds the field that a message is about. A message has a key or a line, or only names keys in its text.
#include <algorithm>

#include "serve/form.h"
#include "text/text.h"

namespace twinyield::serve {
namespace {

bool reaches_line(const Node* node, size_t line) {
  return node != nullptr && line > 0 &&
         (node->origin.line == line ||
          std::ranges::any_of(node->children, [&](const Node& child) { return reaches_line(&child, line); }));
}

bool is_within(const std::string& key, const std::string& outer) {
  return (key + ".").starts_with(outer + ".");
}

/// Returns how early a message names a key, or 0 if it does not. What [wire] states is named for each wire.
size_t earliness_in(const std::string& message, const std::string& key) {
  const std::vector<std::string_view> words = words_of(message, " ,;:()");
  for (size_t i = 0; i < words.size() && key.find('.') != std::string::npos; ++i) {
    std::string word(words[i]);
    if (key.starts_with("wire.") && (word.starts_with("wire1.") || word.starts_with("wire2.")))
      word.erase(4, 1);
    if (is_within(word, key)) return words.size() - i;
  }
  return 0;
}

/// A message names an entry of a list, as in limit.far_end.min. Returns its key without that name.
std::string key_within(const FormSection& section, const std::string& key) {
  const size_t name = section.key.size() + 1;
  const size_t end = section.key == "along" ? key.find('.', name) : key.rfind('.');
  const bool has_name =
      section.id != section.key && is_within(key, section.key) && end != std::string::npos && end > name;
  return has_name ? section.key + key.substr(end) : key;
}

void mark_fields(FormRow& row, const Problem& problem) {
  std::vector<FormField*> named;
  std::vector<FormField*> quoted;
  for (FormField& field : row.fields) {
    if (field.kind == FormField::Kind::button) continue;
    if (!field.parameter.empty() &&
        problem.key.ends_with(row.key.substr(row.key.find('.')) + "." + field.parameter))
      named.push_back(&field);
    if (field.is_shown &&
        problem.message.find("= " + format_value({Node::Kind::text, {}, field.value})) != std::string::npos)
      quoted.push_back(&field);
  }
  if (named.empty()) named = quoted.empty() ? std::vector{row.fields.data()} : quoted;
  for (FormField* field : named) field->is_wrong = field->is_shown = true;
}

}  // namespace

void Form::place(std::span<const Problem> problems) {
  for (const Problem& problem : problems) {
    const size_t line = problem.origin.source == document.origin.source ? problem.origin.line : 0;
    // The line is then of an included file, whose limits are not on the form.
    const bool is_elsewhere = line != problem.origin.line;
    const std::string message = is_elsewhere ? problem.origin.locate(problem.message) : problem.message;
    FormRow* best = nullptr;
    FormSection* whole = nullptr;
    std::tuple<bool, bool, bool, size_t, bool> best_fit{};
    for (FormSection& section : is_elsewhere ? std::span<FormSection>() : sections) {
      const bool is_here = !section.key.empty() && reaches_line(section.node, line);
      if (is_here || (whole == nullptr && !section.key.empty() && section.key == problem.key))
        whole = &section;
      for (FormRow& row : section.rows) {
        const bool has_key = is_within(problem.key, row.key) ||
                             (is_here && is_within(key_within(section, problem.key), row.key));
        const size_t earliness = earliness_in(message, row.key);
        const std::tuple fit(has_key, has_key && is_here, reaches_line(row.node, line), earliness,
                             row.node != nullptr);
        // A message may ask for a key that the study lacks.
        if (earliness > 0 && (is_here || section.id == section.key)) row.is_shown = true;
        if ((has_key || std::get<2>(fit) || earliness > 0) && fit > best_fit)
          std::tie(best, best_fit) = std::pair(&row, fit);
      }
    }
    if (best != nullptr) {
      best->is_shown = true;
      best->mistakes.push_back(message);
      mark_fields(*best, problem);
    } else if (whole != nullptr) {
      whole->mistakes.push_back(message);
    }
    mistakes_.push_back({message, best != nullptr ? best->id : whole != nullptr ? whole->id : ""});
  }
}

}  // namespace twinyield::serve
