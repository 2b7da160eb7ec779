#include "analyses/fitting/changed_study.h"

#include <fmt/format.h>

#include "text/quantity.h"

namespace twinyield {
namespace {

/// Two normal distributions that lie fewer of their standard deviations apart than this make one hump.
constexpr double kOneHump = 2;

/// Returns the places of the changes that a wider normal scatter would misdescribe.
std::vector<size_t> changes_that_stand_apart(const Calibration& calibration) {
  const PlantState& state = calibration.process().likeliest;
  std::vector<size_t> places;
  for (size_t j = 0; j < calibration.changes().size(); ++j) {
    const auto& [suspect, pattern, alternatives] = calibration.changes()[j];
    const double spread = std::sqrt(state.plant.covariance(suspect.score, suspect.score));
    if (!suspect.is_of_both_wires && !suspect.is_squared &&
        suspect.score < calibration.unknowns().first_stated() &&
        (pattern.kind == Pattern::Kind::constant ||
         std::abs(state.shifts[static_cast<Eigen::Index>(j)]) > kOneHump * spread))
      places.push_back(j);
  }
  return places;
}

Study smooth_study(const Study& assumed, const Calibration& calibration, const ForEach& for_each) {
  std::vector<Change> apart;
  for (const size_t j : changes_that_stand_apart(calibration)) apart.push_back(calibration.changes()[j]);
  const Unknowns& unknowns = calibration.unknowns();
  return calibrated_study(
      assumed, unknowns,
      apart.size() == calibration.changes().size()
          ? calibration.process()
          : estimate_process(unknowns, calibration.observations(), shifts_of(apart), for_each));
}

/// Returns a table of the values that the input takes over all the reels, as a gauge's file would have them.
std::string computed_readings(const Input& input, const Distribution& own, std::vector<double> shifts,
                              size_t count) {
  std::ranges::sort(shifts);
  std::vector<double> values;
  values.reserve(count);
  for (size_t k = 0; k < count; ++k) {
    const double value = own.quantile((static_cast<double>(k) + 0.5) / static_cast<double>(count));
    values.push_back(std::clamp(value + shifts[evenly_chosen(k, shifts.size())], input.low, input.high));
  }
  std::ranges::sort(values);
  const std::string_view unit = unit_for(std::max(-values.front(), values.back()), input.dimension);
  std::string text = unit.empty() ? "computed\n" : fmt::format("computed ({})\n", unit);
  for (const double value : values)
    text += fmt::format(
        "{:.7g}\n",
        unit.empty() ? value : (value - unit_zero(unit, input.dimension)) / unit_size(unit, input.dimension));
  return text;
}

/// Returns what is drawn for a score in the smooth study. An offset that may point anywhere is there by its
/// size.
VariedInput drawn_for(Eigen::Index score, const StudyDefinition& smooth, const Calibration& calibration) {
  const VariedInput& assumed = *calibration.unknowns().inputs()[score];
  if (const auto own = std::ranges::find(smooth.varied, assumed.input, &VariedInput::input);
      own != smooth.varied.end())
    return *own;
  const double spread = std::sqrt(calibration.process().likeliest.plant.covariance(score, score));
  return {assumed.input,
          Distribution::normal(assumed.distribution.mean(),
                               spread * assumed.distribution.standard_deviation(), -HUGE_VAL, HUGE_VAL),
          assumed.input->key,
          {}};
}

/// Returns what the changes that stand apart add to each reel in SI units, by the score that they move.
std::map<Eigen::Index, Eigen::VectorXd> shifts_by_score(const Calibration& calibration) {
  const Unknowns& unknowns = calibration.unknowns();
  std::map<Eigen::Index, Eigen::VectorXd> shifts;
  for (const size_t j : changes_that_stand_apart(calibration)) {
    const auto& [suspect, pattern, alternatives] = calibration.changes()[j];
    const Eigen::VectorXd none = Eigen::VectorXd::Zero(pattern.weights.size());
    const VariedInput& varied = *unknowns.inputs()[suspect.score];
    shifts.try_emplace(suspect.score, none).first->second +=
        calibration.process().shifts[j].value * varied.distribution.standard_deviation() * pattern.weights;
    // One wire cannot have just one part of an offset in place of its size.
    for (const TurningPart& part : turning_parts()) {
      if ((part.x == varied.input || part.y == varied.input) &&
          unknowns.is_of_components(unknowns.distribution_of(varied.source)))
        shifts.try_emplace(unknowns.place_of(part.x == varied.input ? part.y : part.x), none);
    }
  }
  return shifts;
}

Study whole_study(const Study& smooth, const Calibration& calibration) {
  constexpr size_t kReadings = 1000;
  Node files;
  std::vector<Edit> edits;
  for (const auto& [score, shifts] : shifts_by_score(calibration)) {
    const VariedInput varied = drawn_for(score, smooth.definition(), calibration);
    const std::string& key = varied.input->key;
    if (shifts.minCoeff() == shifts.maxCoeff()) {
      edits.push_back(set_mean(key, varied, varied.distribution.mean() + shifts[0], 1 + 1e-9, 4));
      continue;
    }
    const std::string name = key + " over all reels.csv";
    files.set(
        {Node::Kind::text, name,
         computed_readings(*varied.input, varied.distribution, {shifts.begin(), shifts.end()}, kReadings)});
    edits.push_back({key,
                     {.children = {{Node::Kind::text, "file", name},
                                   {Node::Kind::text, "rows", fmt::format("2-{}", kReadings + 1)},
                                   {Node::Kind::boolean, "population", "true"}}}});
  }
  if (!files.children.empty()) edits.insert(edits.begin(), {std::string(kEmbeddedFiles), files});
  return edited(smooth, edits);
}

}  // namespace

ChangedStudy::ChangedStudy(const Study& assumed, const Calibration& calibration, const ForEach& for_each)
    : smooth(smooth_study(assumed, calibration, for_each)),
      whole(changes_that_stand_apart(calibration).empty() ? smooth : whole_study(smooth, calibration)) {}

}  // namespace twinyield
