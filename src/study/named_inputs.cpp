#include "study/named_inputs.h"

#include <fmt/format.h>

#include "study/edits.h"
#include "study/stored_run.h"
#include "text/suggestions.h"
#include "text/text.h"

namespace twinyield {

std::string_view why_unusable(const Input& input, const StudyDefinition& study) {
  if (const std::string_view missing = missing_prerequisite(input, study.nominal); !missing.empty())
    return missing;
  const bool is_beyond = study.section.model == SectionModel::conformal && input.has(kNeedsFieldSolver);
  return is_beyond ? R"(is outside the closed forms; use model.cross_section = "field")" : "";
}

std::vector<const Input*> inputs_named(const StudyDefinition& study, const std::string& key) {
  std::vector<const Input*> found = find_inputs(key, study.nominal);
  for (const Input* input : found) {
    if (const std::string_view fault = why_unusable(*input, study); !fault.empty())
      throw InputError(fmt::format("{} {}", key, fault));
  }
  std::vector<std::string> keys;
  for (const Input& input : *study.along_inputs) {
    if (input.key == key || input.key == key + std::string(kWireSuffixes[0]) ||
        input.key == key + std::string(kWireSuffixes[1]))
      found.push_back(&input);
    keys.push_back(input.key);
  }
  if (!found.empty()) return found;
  for (const Input& input : inputs()) keys.push_back(input.key);
  throw InputError(fmt::format("{} is not an input; {}", printable(key), suggestion(key, keys)));
}

Study with_value(const Study& study, const std::string& key, double value) {
  Study changed =
      edited(study, {set_value(key, value, inputs_named(study.definition(), key).front()->dimension)});
  if (!study.definition().stored_run) return changed;
  StoredRun run = *study.definition().stored_run;
  run.changed = with_value(run.changed, key, value);
  run.is_changed = true;
  return with_stored_run(changed, std::move(run));
}

}  // namespace twinyield
