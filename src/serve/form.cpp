#include "serve/form.h"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <set>

#include "analyses/analysis.h"
#include "text/text.h"

namespace twinyield::serve {
namespace {

bool is_table(const Node& node) { return node.kind == Node::Kind::table; }

/// Says whether a key at the top of a study is written as a table, or as a list of them.
bool makes_sections(const Key* key, const Node* node) {
  if (key == nullptr || key->type != Key::Type::table) return false;
  return node == nullptr || is_table(*node) ||
         (key->is_list && !node->is_scalar() && std::ranges::all_of(node->children, is_table));
}

std::string title_of(const Key& key, const Node* entry, size_t number, const Node& study) {
  static const std::map<std::string, std::string> kTitles{{"wire", "Wires"},
                                                          {"wire1", "Wire 1 alone"},
                                                          {"wire2", "Wire 2 alone"},
                                                          {"along", "Variation along the cable"},
                                                          {"frequency", "Frequencies"},
                                                          {"fixture1", "Fixture at end 1"},
                                                          {"fixture2", "Fixture at end 2"},
                                                          {"allocate", "Search for tolerances"},
                                                          {"centre", "Search for nominal values"}};
  std::string title = kTitles.contains(key.name) ? kTitles.at(key.name) : capitalised(key.name);
  if (key.name == "wire" && type_in(study) == CableType::coax) title.pop_back();
  if (!key.is_list || entry == nullptr) return title;
  const Node* name = entry->find(entry->find("name") != nullptr ? "name" : "metric");
  return name != nullptr ? title + ": " + name->value : fmt::format("{} {}", title, number);
}

/// The rows that are stated come first, as the file has them.
void add_rows(FormSection& section, const FormPath& path, const Key& schema, const Node& study) {
  const auto add = [&](const std::string& name, const Node* node, const Key* key) {
    if (path.steps.empty() && (name == kEmbeddedFiles || makes_sections(key, node))) return;
    FormRow& row = section.rows.emplace_back(form_row(path / name, node, key, &schema, study));
    row.key = (section.key.empty() ? "" : section.key + ".") + (key != nullptr ? key->name : name);
  };
  std::vector<const Key*> stated;
  for (const Node& child :
       section.node != nullptr ? std::span(section.node->children) : std::span<const Node>())
    add(child.key, &child, stated.emplace_back(schema.find(child.key)));
  const auto is_replaced = [&](const Key& key) {
    return std::ranges::any_of(stated, [&](const Key* other) {
      return other != nullptr && std::ranges::count(other->rivals, key.name) > 0;
    });
  };
  for (const Key& key : schema.keys) {
    if (std::ranges::count(stated, &key) > 0) continue;
    add(key.name, nullptr, &key);
    if (is_replaced(key)) section.rows.back().is_shown = false;
  }
}

FormSection section_of(const Key& key, const FormPath& path, const Node* node, const Node& study) {
  static const std::set<std::string> kOpen{"along", "correlation", "assembly", "limit", "condition"};
  FormSection section{path.dotted(),
                      key.name,
                      title_of(key, node, path.steps.back().entry, study),
                      capitalised(key.meaning) + ".",
                      node,
                      key.is_part() || kOpen.contains(key.name)};
  static const std::set<std::string> kNeeded{"cable", "wire", "shield", "frequency"};
  const std::string what = key.is_part()         ? "this part"
                           : !key.is_list        ? "these settings"
                           : key.name == "along" ? "this variation"
                                                 : "this " + key.name;
  if (node != nullptr && !kNeeded.contains(key.name))
    section.remove = {path.dotted() + ":remove", path, "Remove " + what, FormField::Kind::button};
  add_rows(section, path, key, study);
  return section;
}

Json json_of(const FormField& field) {
  return {{"id", field.id},
          {"label", field.label},
          {"value", field.value},
          {"is_button", field.kind == FormField::Kind::button},
          {"hint", field.hint},
          {"choices", field.choices},
          {"stops", field.stops},
          {"is_shown", field.is_shown},
          {"is_wrong", field.is_wrong},
          {"starts_line", field.starts_line}};
}

Json json_of(const FormRow& row) {
  Json fields = Json::array();
  for (const FormField& field : row.fields) fields.push_back(json_of(field));
  return {{"id", row.id},
          {"label", row.label},
          {"help", row.help},
          {"is_shown", row.is_shown},
          {"fields", std::move(fields)},
          {"mistakes", row.mistakes}};
}

}  // namespace

FormPath FormPath::operator/(const std::string& key) const {
  FormPath longer = *this;
  longer.steps.push_back({key});
  return longer;
}

FormPath FormPath::operator[](size_t entry) const {
  FormPath longer = *this;
  longer.steps.push_back({std::to_string(entry), entry});
  return longer;
}

std::string FormPath::dotted() const {
  std::string text;
  for (const Step& step : steps) text += (&step == steps.data() ? "" : ".") + step.key;
  return text;
}

Form::Form(const std::string& text, const std::string& name) : document(parse_document(text, name)) {
  add_rows(sections.emplace_back(FormSection{"study", "", "Study", "", &document, true}), {}, study_schema(),
           document);
  for (const Key& key : study_schema().keys) {
    const Node* node = document.find(key.name);
    if (!makes_sections(&key, node)) continue;
    const FormPath path = FormPath() / key.name;
    if (!key.is_list) {
      sections.push_back(section_of(key, path, node, document));
      continue;
    }
    // One entry alone needs no brackets. A blank one follows the last, for the page to offer.
    const auto entries = node == nullptr   ? std::span<const Node>()
                         : is_table(*node) ? std::span(node, 1)
                                           : node->children;
    for (size_t i = 0; i <= entries.size(); ++i)
      sections.push_back(section_of(key, path[i + 1], i < entries.size() ? &entries[i] : nullptr, document));
  }
  std::ranges::stable_partition(sections, &FormSection::is_open);
}

const FormField& Form::field(const std::string& id) const {
  for (const FormSection& section : sections) {
    if (section.remove && section.remove->id == id) return *section.remove;
    for (const FormRow& row : section.rows) {
      if (const auto found = std::ranges::find(row.fields, id, &FormField::id); found != row.fields.end())
        return *found;
    }
  }
  throw InputError("the form has no field " + printable(id));
}

Json Form::as_json() const {
  Json json{{"sections", Json::array()}, {"mistakes", Json::array()}};
  for (const auto& [message, place] : mistakes_)
    json["mistakes"].push_back({{"message", message}, {"place", place}});
  for (const FormSection& section : sections) {
    Json rows = Json::array();
    for (const FormRow& row : section.rows) rows.push_back(json_of(row));
    const bool has_mistake = std::ranges::any_of(mistakes_, [&](const Mistake& mistake) {
      return mistake.place == section.id || std::ranges::count(section.rows, mistake.place, &FormRow::id) > 0;
    });
    Json remove;
    if (const std::optional<FormField>& button = section.remove) remove = json_of(*button);
    json["sections"].push_back({{"id", section.id},
                                {"title", section.title},
                                {"help", section.help},
                                {"is_shown", section.node != nullptr || has_mistake},
                                {"is_open", section.is_open},
                                {"has_mistake", has_mistake},
                                {"remove", std::move(remove)},
                                {"rows", std::move(rows)},
                                {"mistakes", section.mistakes}});
  }
  return json;
}

}  // namespace twinyield::serve
