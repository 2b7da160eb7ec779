#include "engine/surrogate/verifier.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace twinyield {
namespace {

/// A conversion or a return loss above this many dB is compared only near its limit. Its wave has under 1e-4
/// of the incident amplitude, so a negligible absolute error would be a large one in dB.
constexpr double kHighestCheckedLoss = 80;

constexpr double kAllowedLoss = 0.1;
/// A limit on the deviation is a fraction of a decibel.
constexpr double kAllowedDeviation = 0.02;
constexpr double kAllowedShareOfImpedance = 1e-3;
/// A time may be off by this much, plus a share of itself.
constexpr double kAllowedTime = 0.05e-12;
constexpr double kAllowedShareOfDelay = 2e-4;
constexpr double kAllowedShareOfSkew = 0.01;

/// Margins count in full within so many dB of their limit.
constexpr double kNearLimit = 10;

/// Returns the amplitude of a wave with this loss, but at most 1.
double amplitude_of(double loss) { return std::pow(10, -std::max(loss, 0.0) / 20); }

/// `weight` is the share of the error that counts.
void note_error(double error, double allowed, double& largest, SurrogateErrors& errors, double weight = 1) {
  largest = std::max(largest, std::abs(error));
  errors.share_of_allowed = std::max(errors.share_of_allowed, std::abs(error) / allowed);
  errors.share_near_limits = std::max(errors.share_near_limits, weight * std::abs(error) / allowed);
}

/// `worst` is the cable's worst value of the curve, and `least_loss` the smaller of the two that were
/// compared.
void note_curve_error(Curve curve, double error, double worst, double least_loss, double weight,
                      SurrogateErrors& errors) {
  if (is_over_time(curve)) {
    note_error(error, kAllowedShareOfImpedance * worst, errors.impedance, errors);
  } else if (curve == Curve::insertion_deviation) {
    note_error(error, kAllowedDeviation + 0.01 * worst, errors.loss, errors);
  } else if (is_loss(curve) && (!is_reflection_or_conversion(curve) || least_loss < kHighestCheckedLoss)) {
    note_error(error, kAllowedLoss, errors.loss, errors, weight);
  }
}

LinkModel remembering(LinkModel model, SolveCache& solves) {
  model.section.remember_in(solves);
  return model;
}

}  // namespace

void SurrogateErrors::include(const SurrogateErrors& other) {
  for (double SurrogateErrors::* member :
       {&SurrogateErrors::loss, &SurrogateErrors::impedance, &SurrogateErrors::delay, &SurrogateErrors::skew,
        &SurrogateErrors::share_of_allowed, &SurrogateErrors::share_near_limits,
        &SurrogateErrors::loss_near_limits})
    this->*member = std::max(this->*member, other.*member);
  for (const auto& [name, error] : other.at_limits) at_limits[name] = std::max(at_limits[name], error);
}

Verifier::Verifier(const LinkModel& model, SolveCache& solves, const ForEach& for_each)
    : direct_(remembering(model, solves)), fitted_(direct_), for_each_(for_each) {
  if (model.study.nominal.type == CableType::twinax)
    conversions_ = {Curve::near_conversion, Curve::far_conversion};
  for (const Curve curve : {Curve::insertion, Curve::reflection}) direct_.add_curve(curve);
  for (const Curve curve : conversions_) direct_.add_curve(curve);
  direct_.expansion = nullptr;
  fitted_.curves = direct_.curves;
}

void Verifier::add(std::vector<Cable> cables) {
  Outcomes direct = std::make_unique<Batch>(direct_, for_each_)->solve_the_solvable(cables);
  validation_cables_.push_back({std::move(cables), std::move(direct)});
}

void Verifier::add_best_balanced(std::vector<Cable> cables, size_t count) {
  const Outcomes predicted = std::make_unique<Batch>(fitted_, for_each_)->solve_the_solvable(cables);
  std::vector<Cable> chosen;
  for (const Curve curve : conversions_) {
    const Outcomes::Row& worst = predicted.worst[static_cast<size_t>(curve)];
    std::vector<size_t> order(cables.size());
    std::iota(order.begin(), order.end(), 0);
    std::erase_if(order, [&](size_t k) { return worst[k] >= kHighestCheckedLoss; });
    std::ranges::stable_sort(order, std::greater(), [&](size_t k) { return worst[k]; });
    for (size_t i = 0; i < std::min(count, order.size()); ++i) chosen.push_back(cables[order[i]]);
  }
  add(std::move(chosen));
}

double Verifier::weakest_conversion(Curve curve) const {
  const Outcomes::Row& worst = validation_cables_.front().direct.worst[static_cast<size_t>(curve)];
  return worst.empty() ? 1 : std::pow(10, -std::min(std::ranges::max(worst), kHighestCheckedLoss) / 20);
}

uint64_t Verifier::count() const {
  uint64_t cables = 0;
  for (const ValidationCables& group : validation_cables_) {
    cables += std::ranges::count_if(group.cables, [&](const Cable& cable) {
      return !fitted_.expansion || fitted_.expansion->covers(cable);
    });
  }
  return cables;
}

SurrogateErrors Verifier::largest_errors() const {
  SurrogateErrors errors;
  const auto batch = std::make_unique<Batch>(fitted_, for_each_);
  for (const auto& [cables, direct] : validation_cables_) {
    std::vector<Cable> solved = cables;
    const Outcomes& fitted = batch->solve_the_solvable(solved);
    // A surrogate that loses a cable which the field solver can solve is of no use.
    if (solved.size() < cables.size()) return SurrogateErrors::of_no_use();
    check_worst_values(fitted, direct, errors);
    for (size_t k = 0; k < cables.size(); ++k) check_margins(fitted, direct, k, errors);
    check_scalars(fitted, direct, errors);
  }
  return errors;
}

void Verifier::check_worst_values(const Outcomes& fitted, const Outcomes& direct,
                                  SurrogateErrors& errors) const {
  for (size_t c = 0; c < kCurveCount; ++c) {
    const auto curve = static_cast<Curve>(c);
    Outcomes::Row usual = validation_cables_.front().direct.worst[c];
    std::ranges::sort(usual);
    for (size_t k = 0; k < direct.worst[c].size(); ++k) {
      // A TDR's worst value may change sides, so its distance from the port's impedance is compared.
      const auto distance = [&](const Outcomes& of) {
        return is_over_time(curve) ? std::abs(of.worst[c][k] - direct_.study.reference_of(curve))
                                   : of.worst[c][k];
      };
      const double least = std::min(fitted.worst[c][k], direct.worst[c][k]);
      const double weight = is_reflection_or_conversion(curve) && !usual.empty()
                                ? amplitude_of(least - usual[usual.size() / 2])
                                : 1;
      note_curve_error(curve, distance(fitted) - distance(direct), direct.worst[c][k], least, weight, errors);
    }
  }
}

void Verifier::check_margins(const Outcomes& fitted, const Outcomes& direct, size_t k,
                             SurrogateErrors& errors) const {
  const StudyDefinition& study = direct_.study;
  for (size_t l = 0; l < study.limits.size(); ++l) {
    const Limit& limit = study.limits[l];
    double error = std::abs(fitted.margins[l][k] - direct.margins[l][k]);
    // A skew between pairs is the difference of two delays, each with its own error.
    if (limit.has_source(ScalarSource::assembly))
      error = 2 * std::abs(fitted.scalar(Scalar::delay, limit.scalar_place)[k] -
                           direct.scalar(Scalar::delay, limit.scalar_place)[k]);
    const double distance = std::min(std::abs(fitted.margins[l][k]), std::abs(direct.margins[l][k]));
    const bool is_weak =
        limit.curve_metric != nullptr && is_reflection_or_conversion(limit.curve_metric->curve);
    double& at_limit = errors.at_limits[limit.name];
    at_limit = std::max(at_limit, is_weak ? error * amplitude_of(distance) : error);
    if (limit.curve_metric == nullptr) continue;
    // Only the margin is stored, so the loss is recovered from the limit line at the margin's frequency.
    const auto loss_at_margin = [&](const Outcomes& outcomes) {
      const Mask& mask = limit.masks.front();
      return mask.at(outcomes.margin_positions[l][k]).value_or(0) +
             (mask.is_upper ? -1 : 1) * outcomes.margins[l][k];
    };
    const Curve curve = limit.curve_metric->curve;
    note_curve_error(curve, error, direct.worst[static_cast<size_t>(curve)][k],
                     distance <= kNearLimit ? 0 : std::min(loss_at_margin(fitted), loss_at_margin(direct)),
                     is_weak ? amplitude_of(distance - kNearLimit) : 1, errors);
    if (is_loss(curve) && distance <= kNearLimit)
      errors.loss_near_limits = std::max(errors.loss_near_limits, error);
  }
}

void Verifier::check_scalars(const Outcomes& fitted, const Outcomes& direct, SurrogateErrors& errors) const {
  for (size_t place = 0; place < direct.scalars.size(); ++place) {
    for (const ScalarMetric& metric : scalar_metrics()) {
      const Outcomes::Row& values = direct.scalar(metric.scalar, place);
      // The skew of a well balanced cable passes through zero, so it is judged against that of the usual
      // cable.
      const Outcomes::Row& usual = validation_cables_.front().direct.scalar(metric.scalar, place);
      const double usual_size = std::sqrt(std::inner_product(usual.begin(), usual.end(), usual.begin(), 0.0) /
                                          static_cast<double>(std::max<size_t>(usual.size(), 1)));
      for (size_t k = 0; k < values.size(); ++k) {
        const double error = fitted.scalar(metric.scalar, place)[k] - values[k];
        const double size = std::abs(values[k]);
        if (metric.dimension == Dimension::impedance) {
          note_error(error, kAllowedShareOfImpedance * size, errors.impedance, errors);
        } else if (metric.measures_imbalance) {
          note_error(error, kAllowedTime + kAllowedShareOfSkew * std::max(size, usual_size), errors.skew,
                     errors);
        } else {
          note_error(error, kAllowedTime + kAllowedShareOfDelay * size, errors.delay, errors);
        }
      }
    }
  }
}

}  // namespace twinyield
