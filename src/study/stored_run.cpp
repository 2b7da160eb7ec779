#include "study/stored_run.h"

#include <algorithm>

#include "results/columns.h"
#include "study/earlier_rules.h"
#include "study/load.h"

namespace twinyield {

std::optional<double> StoredRun::stored_value(const VariedInput& varied, uint64_t sample) const {
  // Only the reading of tables has changed.
  if (notice.empty() || varied.distribution.kind() != Distribution::Kind::measured) return std::nullopt;
  return reading_result(result, [&](const Hdf5Node& file) -> std::optional<double> {
    if (!holds_a_run(file)) return std::nullopt;
    const std::string column = "inputs/" + varied.input->key;
    if (const Hdf5Node first = first_cables_in(file); sample < first.child("sample").shape().at(0))
      return first.child(column).read(sample, 1).at(0);
    if (has_every_row(file)) return std::nullopt;
    const Hdf5Node worst = worst_cables_in(file);
    const std::vector<double> samples = worst.child("sample").read();
    const auto found = std::ranges::find(samples, static_cast<double>(sample));
    if (found == samples.end()) return std::nullopt;
    return worst.child(column).read(found - samples.begin(), 1).at(0);
  });
}

Study study_in(const StoredResult& result) {
  const std::string text = read_study_text(result);
  if (reading_result(result, has_todays_rules)) {
    const Study study = parse_study(text, result.path);
    return with_stored_run(study, {result, study, study, ""});
  }
  const Study study = read_earlier_study(text, result);
  const Study same_cables = with_earlier_draws(study, result);
  return with_stored_run(
      study, {result, with_earlier_verdicts(same_cables), same_cables, std::string(kEarlierRulesNotice)});
}

Study as_it_ran(const Study& study) {
  const std::shared_ptr<const StoredRun>& run = study.definition().stored_run;
  if (!run) return study;
  auto definition =
      std::make_shared<StudyDefinition>((run->is_changed ? run->changed : run->original).definition());
  definition->stored_run = run;
  if (!run->notice.empty() && definition->has_limits) definition->warn(run->notice);
  for (const std::string& refusal : run->original.definition().refusals) {
    if (std::erase(definition->refusals, refusal) > 0)
      definition->warn("a new run would be refused: " + refusal);
  }
  return Study(std::move(definition));
}

Study with_stored_run(const Study& study, StoredRun run) {
  auto definition = std::make_shared<StudyDefinition>(study.definition());
  definition->stored_run = std::make_shared<const StoredRun>(std::move(run));
  return Study(std::move(definition));
}

}  // namespace twinyield
