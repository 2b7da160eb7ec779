#include "analyses/comparison/verdicts.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analyses/comparison/sample_length.h"
#include "study/conditions.h"
#include "text/quantity.h"

namespace twinyield {
namespace {

/// Gathers one limit's least margin over its curves, both at face value and within the uncertainties.
class LimitJudge {
 public:
  LimitJudge(const StudyDefinition& study, const Limit& limit, const MeasuredMetrics& cable,
             std::optional<double> fitted_ratio, bool counts_all)
      : study_(study),
        limit_(limit),
        growth_(limit.metric->growth),
        line_(cable.line()),
        counts_all_(counts_all),
        length_(study, cable, fitted_ratio) {
    found_.reason = cable.checks().why_no_verdict;
    if (!found_.reason.empty()) return;
    if (study.is_of_bare_cable(limit))
      found_.reason = "a limit per length is on the bare cable, and the study has fixtures";
    const double frequency = limit.metric->is_curve() ? 0 : study.positions_of(limit).front();
    add_curve(cable.of(*limit.metric, frequency, limit.fit_band));
    if (limit.at_both_ends) add_curve(cable.of(*limit.metric->at_end2, frequency, limit.fit_band));
    if (!found_.margin && found_.reason.empty()) found_.reason = "the measurement does not reach its band";
  }

  [[nodiscard]] LimitComparison verdict() const {
    LimitComparison found = found_;
    if (margins_.high < 0) {
      found.verdict = Verdict::fails;
      found.reason.clear();
    } else if (found.reason.empty() && margins_.low >= 0) {
      found.verdict = is_whole_ ? Verdict::passes : Verdict::passes_where_measured;
    } else {
      found.margin.reset();
      if (found.reason.empty()) found.reason = doubt_;
    }
    return found;
  }

  [[nodiscard]] MarginRange range() const {
    return {{found_.reason.empty() ? margins_.low : -HUGE_VAL, margins_.high}, is_whole_};
  }

 private:
  void add_curve(const MeasuredCurve& curve) {
    if (curve.values.empty()) {
      if (found_.reason.empty())
        found_.reason = curve.lacking + (line_.cut.cause.empty() ? "" : ", and " + line_.cut.cause);
      return;
    }
    const auto is_reached = [&](double position) {
      if (!limit_.metric->is_over_time() && is_in_hole(position, curve.positions, study_)) return false;
      return position >= curve.positions.front() * (1 - kSameFrequency) &&
             position <= curve.positions.back() * (1 + kSameFrequency);
    };
    for (Mask mask : limit_.masks) {
      if (study_.is_of_bare_cable(limit_, mask)) continue;
      if (!limit_.metric->is_curve()) {
        add_point(mask, curve, 0);
        continue;
      }
      // A limit that states no end holds as far as it did for the yield.
      if (std::isinf(mask.first())) mask.from = study_.frequencies.front();
      if (std::isinf(mask.last()))
        mask.to = limit_.metric->is_over_time() ? std::max(curve.end_of_link, mask.first())
                                                : study_.frequencies.back();
      // A short sample's trace ends before the part that the study's cable would show.
      if (limit_.metric->is_over_time() && length_.is_short() && mask.last() >= curve.end_of_link) {
        mask.to = curve.end_of_link;
        found_.reason = length_.of_other_length;
      }
      for (size_t i = 0; i < curve.values.size(); ++i) add_point(mask, curve, i);
      for (const double edge : mask.edges()) {
        if (is_reached(edge)) add_point(mask, curve.at(edge), 0);
      }
      const std::span<const double> evaluated = study_.positions_of(limit_);
      for (size_t i = 0; i < evaluated.size(); ++i) {
        const bool binds =
            std::isfinite((mask.is_upper ? limit_.high : limit_.low)[i]) && evaluated[i] <= mask.to;
        if (!binds || is_reached(evaluated[i])) continue;
        is_whole_ = false;
        if (found_.reason.empty() && is_lost_with_boards(evaluated[i])) found_.reason = line_.cut.cause;
      }
    }
  }

  [[nodiscard]] double at_study_length(double value, double ratio) const {
    return growth_ == Growth::none           ? value
           : growth_ == Growth::in_amplitude ? value + 20 * std::log10(ratio)
                                             : value / ratio;
  }

  [[nodiscard]] bool is_lost_with_boards(double position) const {
    return !limit_.metric->is_over_time() && !line_.cut.cause.empty() &&
           Band{line_.cut.from, line_.cut.to}.holds(position) && !reaches(line_.mixed, position);
  }

  /// Over a band, noise makes some point worse. At one point it may as well flatter, which matters little to
  /// a scalar whose error is a fortieth of its limit.
  [[nodiscard]] bool may_flatter(const ValueRange& likely, double bound) const {
    return limit_.metric->is_curve() ? limit_.is_at_one_point
                                     : (likely.high - likely.low) / 2 > std::abs(bound) / 40;
  }

  void add_point(const Mask& mask, const MeasuredCurve& curve, size_t i) {
    const std::optional<double> stated = mask.at(curve.positions[i]);
    if (!stated) return;
    const double bound = *stated * (mask.is_per_metre ? length_.judged : 1);
    const auto margin_of = [&](double value) {
      return (mask.is_upper ? -1 : 1) * (at_study_length(value, length_.ratio) - bound);
    };
    const double margin = margin_of(curve.values[i]);
    if (margin < found_.margin.value_or(HUGE_VAL))
      std::tie(found_.margin, found_.position) = std::pair(margin, curve.positions[i]);
    ValueRange own{margin, margin};
    double largest = 0;
    const std::string* cause = nullptr;
    const auto widen = [&](double worse, double better, const std::string& by) {
      own = {own.low + std::min(worse - margin, 0.0), own.high + std::max(better - margin, 0.0)};
      if (std::abs(better - worse) > largest)
        std::tie(largest, cause) = std::pair(std::abs(better - worse), &by);
    };
    for (const Uncertainty& uncertainty : curve.uncertainties) {
      const ValueRange& likely = uncertainty.likely[i];
      const ValueRange& possible = uncertainty.possible[i];
      if (!counts_all_ && likely.high - likely.low < uncertainty.negligible * std::abs(bound)) continue;
      const ValueRange& worse = counts_all_ || may_flatter(likely, bound) ? possible : likely;
      widen(margin_of(mask.is_upper ? worse.high : worse.low),
            margin_of(mask.is_upper ? possible.low : possible.high), uncertainty.cause);
    }
    if (const std::optional<double> rest = length_.doubted_ratio(growth_, mask.is_per_metre)) {
      const double other = margin_of(at_study_length(curve.values[i], *rest));
      // Ripple and beats keep a metric from following the length exactly.
      const double beyond = std::lerp(margin, other, 1.5);
      widen(std::min(beyond, margin), std::max(beyond, margin), length_.of_delay);
    }
    if (length_.is_scaled_far()) {
      const double step = std::abs(margin - margin_of(at_study_length(curve.values[i], 1 / length_.ratio)));
      const double doubt = step * (limit_.metric->is_insertion_loss() || growth_ == Growth::delay ? 0.05 : 1);
      widen(margin - doubt, margin + doubt, length_.of_other_length);
    }
    if (own.low < margins_.low && cause != nullptr) doubt_ = *cause;
    margins_ = {std::min(margins_.low, own.low), std::min(margins_.high, own.high)};
  }

  const StudyDefinition& study_;
  const Limit& limit_;
  Growth growth_;
  const MeasuredLine& line_;
  bool counts_all_;  ///< Every error that is possible counts, however small or unlikely.
  SampleLength length_;
  LimitComparison found_{limit_.name, std::string(limit_.metric->unit())};
  ValueRange margins_{HUGE_VAL, HUGE_VAL};
  bool is_whole_ = true;
  std::string doubt_;  ///< The main cause of `margins_.low`.
};

/// A file shows the study as it is written, and so at most one of the conditions in which a limit holds.
LimitComparison within_conditions(LimitComparison found, const StudyDefinition& study) {
  bool is_measured = study.conditions.empty();
  for (const Condition& condition : study.conditions) {
    if (!place_of_limit(*condition.study, found.name)) continue;
    is_measured = is_measured || condition.is_as_written;
    if (!condition.is_as_written && found.verdict == Verdict::passes)
      found.verdict = Verdict::passes_where_measured;
  }
  if (is_measured) return found;
  return {
      .name = found.name,
      .unit = found.unit,
      .reason =
          "it holds only in conditions that change the study; give --condition with that of the measurement"};
}

std::vector<LimitComparison> verdicts_on(const StudyDefinition& study, const MeasuredMetrics& cable,
                                         std::optional<double> length_ratio) {
  std::vector<LimitComparison> found;
  found.reserve(study.limits.size());
  for (const Limit& limit : study.limits)
    found.push_back(within_conditions(LimitJudge(study, limit, cable, length_ratio, false).verdict(), study));
  return found;
}

}  // namespace

std::string_view name_of(Verdict verdict) {
  constexpr std::array<std::string_view, 4> kNames{"passes", "passes where measured", "not judged", "fails"};
  return kNames.at(static_cast<size_t>(verdict));
}

Verdict verdict_named(std::string_view name) {
  for (const Verdict verdict : {Verdict::passes, Verdict::passes_where_measured, Verdict::fails}) {
    if (name_of(verdict) == name) return verdict;
  }
  return Verdict::not_judged;
}

std::vector<LimitComparison> judge_limits(const StudyDefinition& study, const MeasuredMetrics& cable,
                                          std::optional<double> length_ratio) {
  std::vector<LimitComparison> found = verdicts_on(study, cable, length_ratio);
  const MeasuredLine& line = cable.line();
  if (line.source != OrderSource::assumed) return found;
  // The data do not show which ports share an end, so a verdict must hold both ways.
  MeasuredLine other = line;
  const auto turned = [&](const Response& link) {
    return to_mixed_mode(to_single_ended(link, modes_of({0, 1, 2, 3})), {0, 3, 2, 1}, study.port_impedance);
  };
  other.mixed = turned(line.mixed);
  std::ranges::transform(line.alternatives, other.alternatives.begin(), turned);
  const std::vector<LimitComparison> otherwise =
      verdicts_on(study, {study, other, cable.predicted_delay()}, length_ratio);
  for (size_t l = 0; l < found.size(); ++l) {
    if (found[l].verdict == otherwise[l].verdict || found[l].verdict == Verdict::not_judged) continue;
    found[l] = {.name = found[l].name,
                .unit = found[l].unit,
                .reason = "the data do not show which ports are at the same end; give --ports " +
                          describe(line.order) + " if that is their order"};
  }
  return found;
}

Verdict worst_verdict(std::span<const LimitComparison> limits) {
  Verdict worst = Verdict::passes;
  for (const LimitComparison& limit : limits) worst = std::max(worst, limit.verdict);
  return worst;
}

std::vector<MarginRange> margin_ranges(const StudyDefinition& study, const MeasuredMetrics& cable,
                                       std::optional<double> length_ratio) {
  std::vector<MarginRange> found;
  found.reserve(study.limits.size());
  for (const Limit& limit : study.limits)
    found.push_back(LimitJudge(study, limit, cable, length_ratio, true).range());
  return found;
}

}  // namespace twinyield
