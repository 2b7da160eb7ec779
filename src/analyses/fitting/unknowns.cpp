#include "analyses/fitting/unknowns.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <array>
#include <cmath>

#include "engine/population.h"

namespace twinyield {

Gaussian updated(const Gaussian& prior, const Observation& observation) {
  const auto& [directions, values, own_noise, shared_noise, by_boards, by_squares] = observation;
  Eigen::MatrixXd noise = own_noise;
  if (by_boards.size() > 0) noise += by_boards * by_boards.transpose();
  const Eigen::MatrixXd seen = directions * prior.covariance;
  const Eigen::MatrixXd gain =
      Eigen::MatrixXd(seen * directions.transpose() + noise).llt().solve(seen).transpose();
  const Eigen::MatrixXd kept =
      Eigen::MatrixXd::Identity(prior.mean.size(), prior.mean.size()) - gain * directions;
  // Joseph's form of the covariance stays positive definite, however sharp the observation.
  return {prior.mean + gain * (values - directions * prior.mean),
          kept * prior.covariance * kept.transpose() + gain * noise * gain.transpose()};
}

Unknowns::Unknowns(const StudyDefinition& study, std::span<const Input* const> gauged,
                   bool lengths_are_listed)
    : study_(study), base_(study.nominal), stated_(stated_values(study, lengths_are_listed)) {
  for (const VariedInput& varied : study.varied) {
    if (varied.input->part != Part::variation && varied.distribution.standard_deviation() > 0)
      sampled_.push_back(&varied);
  }
  inputs_ = sampled_;
  for (const TurningPart& part : turning_parts()) split_into_components(part);
  if (inputs_.empty())
    throw InputError(
        "no input of the cable varies, so there is nothing to fit; give a distribution to each one that is "
        "not known exactly");
  for (const StatedValue& value : stated_) inputs_.push_back(&value.leader);
  std::vector<Eigen::Index> columns;
  for (const VariedInput* varied : inputs_) {
    columns.push_back(static_cast<Eigen::Index>(distribution_of(varied->source)));
    if (columns.back() == std::ssize(distributions_)) distributions_.push_back(varied);
  }
  membership_.setZero(size(), std::ssize(distributions_));
  for (Eigen::Index i = 0; i < size(); ++i) membership_(i, columns[i]) = 1;
  assumed_ = {Eigen::VectorXd::Zero(size()), Eigen::MatrixXd::Identity(size(), size())};
  for (const Correlation& pair : study.correlations) {
    const Eigen::Index first = std::ranges::find(inputs_, &study.varied[pair.first]) - inputs_.begin();
    const Eigen::Index second = std::ranges::find(inputs_, &study.varied[pair.second]) - inputs_.begin();
    // A coefficient of 1 would leave the covariance with no inverse.
    if (first < first_stated() && second < first_stated())
      assumed_.covariance(first, second) = assumed_.covariance(second, first) = (1 - 1e-5) * pair.coefficient;
  }
  auto centres =
      find_centres_of_symmetry(study, cable_at(assumed_.mean), std::span(inputs_).first(first_stated()));
  centres.resize(size());
  membership_for_means_ = membership_;
  centres_of_symmetry_.resize(size());
  for (Eigen::Index i = 0; i < size(); ++i) {
    if (std::ranges::count(gauged, inputs_[i]->input) > 0) centres[i].reset();
    centres_of_symmetry_[i] = centres[i].value_or(0);
    if (centres[i]) membership_for_means_.row(i).setZero();
  }
  find_twins();
}

/// The study's other correlations could contradict a new one, so their inputs are left as they are.
void Unknowns::find_twins() {
  for (Eigen::Index first = 0; first < first_stated(); ++first) {
    const Input* input = inputs_[first]->input;
    const Eigen::Index second = place_of(&on_wire(*input, 1));
    if (second == first || second >= first_stated()) continue;
    const auto is_free = [&](Eigen::Index i, Eigen::Index twin) {
      const size_t distribution = distribution_of(inputs_[i]->source);
      const bool is_tied = assumed_.covariance(i, twin) != 0;
      return has_spread_to_learn(distribution) && !is_of_components(distribution) &&
             !membership_for_means_.row(i).isZero() &&
             (assumed_.covariance.row(i).array() != 0).count() == (is_tied ? 2 : 1);
    };
    if (is_free(first, second) && is_free(second, first)) twins_.push_back({first, second});
  }
}

Gaussian Unknowns::holding(const std::vector<bool>& is_held) const {
  Gaussian prior = assumed_;
  for (Eigen::Index i = first_stated(); i < size(); ++i) {
    if (is_held[distribution_of(inputs_[i]->source)]) prior.covariance(i, i) = std::exp(2 * kLeastLogSpread);
  }
  return prior;
}

size_t Unknowns::distribution_of(const std::string& source) const {
  return std::ranges::find(distributions_, source, &VariedInput::source) - distributions_.begin();
}

Eigen::Index Unknowns::place_of(const Input* input) const {
  return std::ranges::find(inputs_, input, &VariedInput::input) - inputs_.begin();
}

void Unknowns::split_into_components(const TurningPart& part) {
  if (place_of(part.angle) == size() || place_of(part.x) < size() || place_of(part.y) < size()) return;
  const VariedInput& angle = *inputs_[place_of(part.angle)];
  const VariedInput* sampled_size = place_of(part.size) < size() ? inputs_[place_of(part.size)] : nullptr;
  const double reach = std::hypot(
      part.size->get(base_), sampled_size != nullptr ? sampled_size->distribution.standard_deviation() : 0);
  if (part.symmetry * angle.distribution.standard_deviation() < kPi / 2 || reach == 0) return;
  for (const Input* input : {part.x, part.y}) {
    components_.push_back(
        {input,
         Distribution::normal(input->get(base_), reach / std::numbers::sqrt2, -HUGE_VAL, HUGE_VAL),
         (sampled_size != nullptr ? *sampled_size : angle).source,
         {}});
    inputs_.push_back(&components_.back());
  }
  std::erase(inputs_, &angle);
  std::erase(inputs_, sampled_size);
  part.size->set(base_, 0);
  turning_.push_back(part);
}

bool Unknowns::is_of_components(size_t distribution) const {
  return std::ranges::any_of(components_,
                             [&](const VariedInput& own) { return &own == distributions_[distribution]; });
}

bool Unknowns::has_mean_to_learn(size_t distribution) const {
  return has_spread_to_learn(distribution) && !is_of_components(distribution) &&
         !membership_for_means_.col(static_cast<Eigen::Index>(distribution)).isZero();
}

bool Unknowns::has_spread_to_learn(size_t distribution) const {
  const auto sampled =
      std::ranges::find(sampled_, distributions_[distribution]->source, &VariedInput::source);
  const VariedInput& varied = sampled == sampled_.end() ? *distributions_[distribution] : **sampled;
  return varied.input->dimension != Dimension::angle || varied.distribution.standard_deviation() < kPi / 4;
}

std::pair<double, double> Unknowns::moments_of(const Input& input, const Gaussian& estimate,
                                               bool side_is_known) const {
  if (const Eigen::Index i = place_of(&input); i < size()) {
    const Distribution& assumed = inputs_[i]->distribution;
    const double variance = estimate.covariance(i, i);
    // The fit found one of two mirror images, so the deviation is their RMS distance from the assumed mean.
    if (membership_for_means_.row(i).isZero() && !side_is_known) {
      const double centre = centres_of_symmetry_[i];
      return {assumed.mean(), std::hypot(std::sqrt(variance), estimate.mean[i] - centre, centre) *
                                  assumed.standard_deviation()};
    }
    return {std::clamp(input.get(cable_at(estimate.mean)), input.low, input.high),
            std::sqrt(variance) * assumed.standard_deviation()};
  }
  const TurningPart& part = *std::ranges::find_if(
      turning_, [&](const TurningPart& own) { return own.size == &input || own.angle == &input; });
  const std::array places{place_of(part.x), place_of(part.y)};
  const Eigen::MatrixXd spread = Eigen::MatrixXd(estimate.covariance(places, places)).llt().matrixL();
  const Complex middle(estimate.mean[places[0]], estimate.mean[places[1]]);
  const bool is_size = part.size == &input;
  constexpr int kDraws = 1000;
  Eigen::ArrayXd values(kDraws);
  uint64_t position = 0;
  for (double& value : values) {
    const Eigen::VectorXd aside =
        spread * Eigen::VectorXd::NullaryExpr(2, [&] { return next_normal(position); }).eval();
    const Complex drawn = middle + Complex(aside[0], aside[1]);
    value = is_size ? std::abs(drawn) * inputs_[places[0]]->distribution.standard_deviation()
                    : std::remainder(std::arg(drawn) - std::arg(middle), kTwoPi) / part.symmetry;
  }
  const double deviation = std::sqrt((values - values.mean()).square().mean());
  // Of the angles that mean the same, the one nearest to the study's mean is given.
  const double assumed = input.get(study_.nominal);
  return {is_size
              ? values.mean()
              : assumed + std::remainder(std::arg(middle) / part.symmetry - assumed, kTwoPi / part.symmetry),
          deviation};
}

void Unknowns::set_scores(Cable& cable, const Eigen::VectorXd& scores) const {
  for (const TurningPart& part : turning_) part.size->set(cable, 0);
  for (Eigen::Index i = 0; i < first_stated(); ++i) {
    const Distribution& distribution = inputs_[i]->distribution;
    inputs_[i]->input->set(cable, distribution.mean() + scores[i] * distribution.standard_deviation());
  }
}

Eigen::VectorXd Unknowns::scores_of(const Cable& cable) const {
  Cable plain = cable;
  for (const TurningPart& part : turning_) part.make_cartesian(plain);
  Eigen::VectorXd scores = Eigen::VectorXd::Zero(size());
  for (Eigen::Index i = 0; i < first_stated(); ++i) {
    const Distribution& distribution = inputs_[i]->distribution;
    scores[i] = (inputs_[i]->input->get(plain) - distribution.mean()) / distribution.standard_deviation();
  }
  return scores;
}

Cable Unknowns::cable_at(const Eigen::VectorXd& scores) const {
  Cable cable = base_;
  set_scores(cable, scores);
  for (Eigen::Index i = first_stated(); i < size(); ++i) stated_[i - first_stated()].set(cable, scores[i]);
  return cable;
}

double Unknowns::impedance_factor(const Eigen::VectorXd& scores) const {
  return study_.has_fixtures()
             ? std::exp(2 * scores[size() - 1] * inputs_.back()->distribution.standard_deviation())
             : 1;
}

bool Unknowns::can_exist(const Cable& cable) const {
  return std::ranges::all_of(
             inputs_, [&](const VariedInput* own) { return own->input->allows(own->input->get(cable)); }) &&
         status_without_variations(study_, cable) == Status::ok;
}

Eigen::VectorXd Unknowns::possible_towards(const Eigen::VectorXd& from, Eigen::VectorXd to) const {
  for (Eigen::Index i = 0; i < size(); ++i) {
    const auto score_of = [&](double value) {
      return (value - inputs_[i]->distribution.mean()) / inputs_[i]->distribution.standard_deviation();
    };
    // A size of exactly zero would take its part out of the cable.
    constexpr double kInside = 1e-3;
    to[i] = std::min(std::max(to[i], score_of(inputs_[i]->input->low) + kInside),
                     score_of(inputs_[i]->input->high) - kInside);
  }
  for (int attempt = 0; attempt < 30; ++attempt, to = from + 0.8 * (to - from)) {
    if (can_exist(cable_at(to))) return to;
  }
  return from;
}

double next_normal(uint64_t& position) {
  return normal_quantile(to_unit_interval(derive_key(0xf17, position++)));
}

}  // namespace twinyield
