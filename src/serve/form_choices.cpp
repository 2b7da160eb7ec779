// The values that a field offers in a list.
#include "serve/form.h"
#include "serve/form_edits.h"
#include "study/toml/passes.h"
#include "study/toml/trade_notation.h"
#include "text/text.h"

namespace twinyield::serve {
namespace {

/// Returns the keys of the inputs that scatter, with each wire apart if `by_wire` is set.
std::vector<std::string> scattering_in(const Node& study, bool by_wire) {
  std::vector<std::string> keys;
  for (const Node& part : study.children) {
    for (const Node& input : holds_inputs(part.key) ? std::span(part.children) : std::span<const Node>()) {
      if (kind_of_distribution(as_distribution(&input)) == "fixed") continue;
      const bool is_split = by_wire && part.key == "wire";
      keys.push_back(own_key((is_split ? "wire1" : part.key) + "." + input.key));
      if (is_split && type_in(study) == CableType::twinax) keys.push_back(own_key("wire2." + input.key));
    }
  }
  return keys;
}

/// A loss and its S-parameter take limits of opposite signs, so each says which.
Choices metrics_of(CableType type) {
  Choices choices;
  for (const std::string& name : metric_names(type)) {
    const Metric& metric = metric_named(name);
    const std::string title = metric.title(type == CableType::coax);
    if (!metric.loss) {
      choices.emplace_back(name, title);
      continue;
    }
    std::string parameter = metric.s_parameter();
    if (type == CableType::coax) replace_all(parameter, "dd", "");
    choices.emplace_back(name, title.substr(0, title.rfind(", ")) + ", in positive dB (" +
                                   upper_case(name.substr(0, name.find('_'))) + ")");
    choices.emplace_back(parameter, title + ", in negative dB");
  }
  return choices;
}

}  // namespace

CableType type_in(const Node& study) {
  const Node* cable = study.find("cable");
  const Node* type = cable != nullptr ? cable->find("type") : nullptr;
  return type != nullptr && lower_case(trim(type->value)) == "coax" ? CableType::coax : CableType::twinax;
}

Choices choices_for(const std::string& table, const Key& key, const Node& study) {
  static const Wording kWords(Medium::page);
  const std::string whole = table + "." + key.name;
  Choices choices;
  if (key.type == Key::Type::flag) choices = {{"true", "yes"}, {"false", "no"}};
  for (const std::string& word : key.choices) choices.emplace_back(word, word);
  if (whole == "limit.metric") choices = metrics_of(type_in(study));
  if (whole == "correlation.inputs" || whole == "allocate.fixed") {
    for (const std::string& name : scattering_in(study, table == "correlation"))
      choices.emplace_back(name, kWords.name(name));
  }
  return choices;
}

}  // namespace twinyield::serve
