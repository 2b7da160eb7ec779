#include "analyses/fitting/anchors.h"

#include <fmt/format.h>

#include "text/quantity.h"
#include "text/text.h"

namespace twinyield {
namespace {

/// Unless the sheet states its error, a gauge is taken to be a capable one: a tenth of the assumed spread.
constexpr double kErrorOfGauge = 0.1;
/// A reading is contradicted at so many standard deviations of its difference from the S-parameters' value.
constexpr double kContradiction = 5;
/// Without them, a reel may lie so many assumed spreads from the assumed mean, in RMS.
constexpr double kAnyReel = 5;
constexpr double kErrorOfRuler = 0.5e-3;

}  // namespace

std::vector<const Input*> gauged_inputs(const StudyDefinition& study, std::span<const ListedReel> reels) {
  std::map<std::string, size_t> counts;
  for (const ListedReel& reel : reels) {
    for (const GaugeReading& reading : reel.gauges) ++counts[reading.key];
  }
  std::vector<const Input*> gauged;
  for (const auto& [key, count] : counts) {
    const std::vector<const Input*> named = find_inputs(key, study.nominal);
    if (named.size() == 1 && 10 * count >= 9 * reels.size()) gauged.push_back(named[0]);
  }
  return gauged;
}

Anchors::Anchors(const Unknowns& unknowns, const ListedReel& reel) : unknowns_(unknowns) {
  for (const GaugeReading& reading : reel.gauges) add(reading, reel.name);
  if (reel.length && unknowns.place_of(find_input("cable.length")) < unknowns.first_stated())
    add({"cable.length", *reel.length, kErrorOfRuler, true}, reel.name);
}

void Anchors::add(const GaugeReading& reading, const std::string& file) {
  const std::vector<const Input*> named = find_inputs(reading.key, unknowns_.study().nominal);
  const auto share = 1 / static_cast<double>(named.size());
  Eigen::MatrixXd direction = Eigen::MatrixXd::Zero(1, unknowns_.size());
  double value = reading.value;
  for (const Input* input : named) {
    const Eigen::Index i = unknowns_.place_of(input);
    if (i >= unknowns_.first_stated()) {
      const bool is_polar = input->has(kIsPolar) && unknowns_.study().scatters(*input);
      throw InputError(fmt::format(
          "the sheet has readings of {}, {}", reading.key,
          is_polar ? "which may point anywhere; give its parts along x and y instead"
                   : "which the study holds fixed; give it a distribution there, or rename the column"));
    }
    direction(0, i) = share * unknowns_.inputs()[i]->distribution.standard_deviation();
    value -= share * unknowns_.inputs()[i]->distribution.mean();
  }
  const double unit = direction.sum();
  const double variance = square(reading.error / unit) + square(reading.states_error ? 1e-3 : kErrorOfGauge);
  anchors_.push_back(
      {{direction / unit, Eigen::VectorXd::Constant(1, value / unit),
        Eigen::MatrixXd::Constant(1, 1, variance)},
       fmt::format("{}: its reading of {} for {} is not used, as its S-parameters or the study rule it out",
                   printable(file, 400), format_quantity(reading.value, named[0]->dimension, 6),
                   reading.key)});
}

Gaussian Anchors::leaning(Gaussian prior) const {
  for (const Anchor& anchor : anchors_) {
    if (std::abs(anchor.observation.values[0]) < kContradiction * kAnyReel)
      prior.mean = updated(prior, anchor.observation).mean;
  }
  return prior;
}

void Anchors::add_to(Observation& observation, std::vector<std::string>& remarks) const {
  if (anchors_.empty()) return;
  const Gaussian shown =
      updated({unknowns_.assumed().mean, square(kAnyReel) * unknowns_.assumed().covariance}, observation);
  for (const auto& [own, complaint] : anchors_) {
    const Eigen::VectorXd direction = own.directions.transpose();
    if (square(own.values[0] - direction.dot(shown.mean)) >
        square(kContradiction) * (direction.dot(shown.covariance * direction) + own.noise(0, 0))) {
      remarks.push_back(complaint);
      continue;
    }
    const Eigen::Index last = observation.values.size();
    for (Eigen::MatrixXd* matrix : {&observation.directions, &observation.by_boards, &observation.by_squares})
      matrix->conservativeResizeLike(Eigen::MatrixXd::Zero(last + 1, matrix->cols()));
    for (Eigen::MatrixXd* matrix : {&observation.noise, &observation.shared_noise})
      matrix->conservativeResizeLike(Eigen::MatrixXd::Zero(last + 1, last + 1));
    observation.values.conservativeResize(last + 1);
    observation.directions.row(last) = own.directions;
    observation.values[last] = own.values[0];
    observation.noise(last, last) = own.noise(0, 0);
  }
}

bool Anchors::reads(const Observation& observation, Eigen::Index score) {
  return score < observation.directions.cols() && (observation.directions.col(score).array() == 1).any();
}

}  // namespace twinyield
