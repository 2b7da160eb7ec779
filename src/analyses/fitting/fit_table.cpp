// Turns what was fitted from scores into the study's own units.
#include <algorithm>
#include <cmath>

#include "analyses/fitting/anchors.h"
#include "analyses/fitting/calibration.h"
#include "analyses/fitting/residuals.h"

namespace twinyield {
namespace {

FitTable::Process process_row(const Unknowns& unknowns, const Process& process, const VariedInput& varied) {
  const double assumed = varied.distribution.mean();
  const double unit = varied.distribution.standard_deviation();
  // A size that the reels put at nothing keeps a sliver, as some distributions need a positive mean.
  const double least = std::lerp(varied.input->low, assumed, varied.input->low == 0 ? 1e-3 : 0);
  const auto mean_at = [&](double score) {
    return std::clamp(assumed + score * unit, least, varied.input->high);
  };
  const auto& distributions = unknowns.distributions();
  const size_t i = unknowns.distribution_of(varied.source);
  Estimate mean{0, {0, 0}, false};
  Estimate spread{1, {1, 1}, false};
  if (i < distributions.size()) std::tie(mean, spread) = std::pair(process.means[i], process.spreads[i]);
  if (i < distributions.size() && unknowns.is_of_components(i)) {
    // The mean of a size grows with the spread of its components.
    const auto score_at = [&](double factor) { return (factor - 1) * assumed / unit; };
    mean = {score_at(spread.value),
            {score_at(spread.interval[0]), score_at(spread.interval[1])},
            spread.is_determined};
    // Its own spread then follows from the assumed shape, which is certain only for the distance of a
    // normal scatter.
    spread.is_determined = spread.is_determined && varied.distribution.kind() == Distribution::Kind::rayleigh;
  }
  return {varied.source,
          std::string(si_unit(varied.input->dimension)),
          assumed,
          unit,
          mean_at(mean.value),
          mean_at(mean.interval[0]),
          mean_at(mean.interval[1]),
          unit * spread.value,
          unit * spread.interval[0],
          unit * spread.interval[1],
          mean.is_determined,
          spread.is_determined};
}

/// Returns what is believed of the scores of an explained reel, which has this place among those.
Gaussian scores_of_reel(const Calibration& calibration, Observation observation, Eigen::Index place,
                        const PlantState& state) {
  observation.values -= observation.by_boards * state.board_errors;
  observation.by_boards.resize(0, 0);
  return updated({state.of_reels.mean + calibration.shift_of(place, state), state.of_reels.covariance},
                 observation);
}

/// A reel that is not explained says nothing of its inputs, and so has those that were assumed.
FitTable::Reel with_inputs(const Calibration& calibration, const FittedReel& reel, Eigen::Index place) {
  const Unknowns& unknowns = calibration.unknowns();
  const Process& process = calibration.process();
  Gaussian estimate = unknowns.assumed();
  if (reel.row.is_explained) {
    estimate = scores_of_reel(calibration, reel.observation, place, process.likeliest);
    // What a reel does not show comes from the process, which is itself uncertain.
    estimate.covariance.setZero();
    for (const PlantState& other : process.likely) {
      const Gaussian own = scores_of_reel(calibration, reel.observation, place, other);
      const Eigen::VectorXd aside = own.mean - estimate.mean;
      estimate.covariance +=
          (own.covariance + aside * aside.transpose()) / static_cast<double>(process.likely.size());
    }
  }
  for (size_t j = 0; j < calibration.changes().size() && reel.row.is_explained; ++j) {
    const auto& [suspect, pattern, alternatives] = calibration.changes()[j];
    if (!suspect.is_squared) continue;
    const double shift = process.shifts[j].value * pattern.weights[place];
    estimate.mean -= shift * suspect.direction;
    estimate.covariance(suspect.score, suspect.score) += square(kMoveOfSquare) * std::max(shift, 0.0);
  }
  FitTable::Reel row = reel.row;
  for (const VariedInput* varied : unknowns.sampled()) {
    const Input& input = *varied->input;
    const auto [value, deviation] =
        row.is_explained ? unknowns.moments_of(input, estimate,
                                               Anchors::reads(reel.observation, unknowns.place_of(&input)))
                         : std::pair(varied->distribution.mean(), varied->distribution.standard_deviation());
    row.values.push_back(value);
    row.deviations.push_back(deviation);
    const double spread = unknowns.moments_of(input, process.likeliest.of_reels).second;
    row.determined.push_back(row.is_explained && deviation < kDeterminedShare * spread ? 1 : 0);
  }
  return row;
}

FitTable::Change change_row(const Calibration& calibration, size_t place) {
  const Unknowns& unknowns = calibration.unknowns();
  const auto& [suspect, pattern, alternatives] = calibration.changes()[place];
  const VariedInput& varied = *unknowns.inputs()[suspect.score];
  const auto in_si_units = [&, score = suspect.score, is_squared = suspect.is_squared](double shift) {
    if (is_squared) shift = kMoveOfSquare * std::sqrt(std::max(shift, 0.0));
    if (score < unknowns.first_stated()) return shift * varied.distribution.standard_deviation();
    const StatedValue& stated = unknowns.stated()[score - unknowns.first_stated()];
    const double mean = calibration.process().likeliest.plant.mean[score];
    return stated.value_of(stated.first(), mean + shift) - stated.value_of(stated.first(), mean);
  };
  const Estimate& shift = calibration.process().shifts[place];
  FitTable::Change row{.input = suspect.key,
                       .unit = std::string(si_unit(varied.input->dimension)),
                       .kind = std::string(name_of(pattern.kind)),
                       .from = pattern.from,
                       .until = pattern.until,
                       .shift = in_si_units(shift.value),
                       .low = in_si_units(shift.interval[0]),
                       .high = in_si_units(shift.interval[1]),
                       .sign_is_known = !suspect.is_squared,
                       .alternatives = alternatives};
  row.where.resize(calibration.floor().labels().size());
  for (const auto& [label, value] : pattern.where) row.where[label] = value;
  Eigen::Index explained = 0;
  for (const FittedReel& reel : calibration.reels())
    row.weights.push_back(reel.row.is_explained ? pattern.weights[explained++] : 0);
  return row;
}

/// An interval narrows as the root of the number of reels. The middle one of the determined spreads is
/// followed, or else one that every reel shows exactly.
uint64_t more_reels(const Unknowns& unknowns, const Process& process, size_t explained) {
  constexpr double kWanted = 0.1;
  std::vector<double> needed;
  for (const Estimate& spread :
       std::span(process.spreads).first(process.spreads.size() - unknowns.stated().size())) {
    if (spread.is_determined)
      needed.push_back(static_cast<double>(explained) *
                       square(std::log(spread.interval[1] / spread.interval[0]) / 2 / kWanted));
  }
  std::ranges::sort(needed);
  const double more = (needed.empty() ? square(1.96 / kWanted) / 2 : needed[needed.size() / 2]) -
                      static_cast<double>(explained);
  return explained > 0 && more > 0 ? 10 * static_cast<uint64_t>(std::ceil(more / 10)) : 0;
}

FitTable::Process stated_row(const StatedValue& stated, const Estimate& mean, const Estimate& spread) {
  const StatedValue::Member first = stated.first();
  const auto value = [&](double score) { return std::max(stated.value_of(first, score), first.input->low); };
  const auto deviation = [&](double factor) { return stated.spread_of(first, mean.value, factor); };
  return {stated.leader.source,
          std::string(si_unit(first.input->dimension)),
          value(0),
          0,
          value(mean.value),
          value(mean.interval[0]),
          value(mean.interval[1]),
          deviation(spread.value),
          deviation(spread.interval[0]),
          deviation(spread.interval[1]),
          mean.is_determined,
          spread.is_determined};
}

}  // namespace

FitTable process_table(const Unknowns& unknowns, const Process& process) {
  FitTable table;
  for (const VariedInput* varied : unknowns.sampled()) {
    table.unknowns.push_back(
        {varied->input->key, std::string(si_unit(varied->input->dimension)), varied->source});
    if (std::ranges::find(table.process, varied->source, &FitTable::Process::input) == table.process.end())
      table.process.push_back(process_row(unknowns, process, *varied));
  }
  for (const StatedValue& stated : unknowns.stated()) {
    const size_t i = unknowns.distribution_of(stated.leader.source);
    FitTable::Process& row =
        table.stated.emplace_back(stated_row(stated, process.means[i], process.spreads[i]));
    if (row.deviation_low < 1e-3 * row.deviation_high) row.deviation_low = 0;
    if (process.is_held[i])
      std::tie(row.mean, row.deviation, row.deviation_low) = std::tuple(row.assumed_mean, 0, 0);
  }
  for (size_t twin = 0; twin < unknowns.twins().size(); ++twin) {
    const auto [first, second] = unknowns.twins()[twin];
    const auto [value, interval, is_learnt] = process.between_wires[twin];
    for (const Eigen::Index i : {first, second}) {
      const std::string& source = unknowns.inputs()[i]->source;
      if (is_learnt && std::ranges::count(table.ties, source, &FitTable::Tie::input) == 0)
        table.ties.push_back({source, value, interval[0], interval[1]});
    }
  }
  return table;
}

FitTable table_of(const Calibration& calibration) {
  const Unknowns& unknowns = calibration.unknowns();
  const Process& process = calibration.process();
  FitTable table = process_table(unknowns, process);
  Eigen::Index place = 0;
  for (const FittedReel& reel : calibration.reels()) {
    table.reels.push_back(with_inputs(calibration, reel, place));
    place += reel.row.is_explained ? 1 : 0;
  }
  const std::vector<Observation> explained = calibration.observations();
  table.parameters = shown_parameters(2 * static_cast<size_t>(unknowns.study().nominal.wire_count()));
  if (!explained.empty())
    table.combinations = determined_sums(unknowns, process.likeliest.of_reels, explained.front());
  table.more_reels = more_reels(unknowns, process, explained.size());
  table.has_sheet = calibration.floor().has_sheet();
  table.labels = calibration.floor().labels();
  if (calibration.floor().boards()) table.boards = calibration.floor().boards()->in_words();
  for (const Limit& limit : unknowns.study().limits)
    table.limits.push_back({limit.name, std::string(limit.metric->unit())});
  for (size_t j = 0; j < calibration.changes().size(); ++j)
    table.changes.push_back(change_row(calibration, j));
  return table;
}

}  // namespace twinyield
