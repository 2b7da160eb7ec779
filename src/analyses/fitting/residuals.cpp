#include "analyses/fitting/residuals.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "text/quantity.h"

namespace twinyield {
namespace {

using Eigen::Index;

/// The residuals are judged in so many bands, of equally many points.
constexpr Index kBands = 20;
/// A cable whose input lies further out than so many assumed standard deviations is not one of this study's.
constexpr double kFurthestScore = 25;

/// A good calibration leaves a third of this in an S-parameter of the given size: some -40 dB in a
/// reflection, -55 dB in a conversion, and 0.1 dB or half a degree in a transmission.
double allowed_residual(const SParameter& parameter, double size) {
  return (parameter.is_transmitted() || parameter.converts() ? 0.006 : 0.03) + 0.03 * size;
}

bool is_shown(const SParameter& parameter) { return parameter.column == 0; }

struct BandResidual {
  Index parameter;
  Index first;
  Index count;
  double residual;
  double excess;  ///< The residual over what is allowed.
};

std::vector<BandResidual> band_residuals(const ReelData& data, const Eigen::MatrixXcd& fitted, double noise) {
  const Index points = fitted.rows();
  const Index bands = std::min(kBands, points / 2);
  std::vector<BandResidual> found;
  for (Index p = 0; p < fitted.cols(); ++p) {
    for (Index band = 0; band < bands; ++band) {
      const Index first = points * band / bands;
      const Index count = points * (band + 1) / bands - first;
      const auto measured = data.measured.col(p).segment(first, count);
      const double residual = (fitted.col(p).segment(first, count) - measured).norm() / std::sqrt(count);
      const double allowed =
          std::max(allowed_residual(data.parameters[p], measured.norm() / std::sqrt(count)), 3 * noise);
      found.push_back({p, first, count, residual, residual / allowed});
    }
  }
  return found;
}

std::string likely_causes(const Unknowns& unknowns, const ReelData& data, std::span<const BandResidual> bands,
                          const BandResidual& worst, double delay_ratio, bool varies_along) {
  const auto is_large = [&](const BandResidual& band) { return band.excess > 1; };
  const auto has_large = [&](bool transmitted, bool converts) {
    return std::ranges::any_of(bands, [&](const BandResidual& band) {
      const SParameter& parameter = data.parameters[band.parameter];
      return is_large(band) && parameter.converts() == converts &&
             (converts || parameter.is_transmitted() == transmitted);
    });
  };
  std::vector<std::string> causes;
  const auto spoilt = std::ranges::count_if(bands, [&](const BandResidual& band) {
    return band.parameter == worst.parameter && band.excess > std::max(1.0, worst.excess / 3);
  });
  if (varies_along) {
    causes.emplace_back("a variation along the cable");
  } else if (spoilt > 0 && spoilt <= 3 && data.measured.rows() >= 2 * kBands) {
    causes.emplace_back("a resonance or a bad point in that band");
  } else {
    if (has_large(false, false)) causes.emplace_back("connectors or fixtures that the study lacks");
    if (has_large(true, false) && causes.empty())
      causes.emplace_back("a loss or a delay that the study does not let vary");
    if (has_large(false, true) && causes.empty())
      causes.emplace_back("an imbalance that the study does not let vary");
  }
  // Connectors add a little delay too, so only a large difference leads the list.
  if (const double off = std::abs(delay_ratio - 1); off > 0.01) {
    causes.insert(
        off > 0.04 ? causes.begin() : causes.end(),
        fmt::format("a wrong length or dielectric, as the delay would suit {}",
                    format_quantity(delay_ratio * data.length_ratio * unknowns.study().nominal.length,
                                    Dimension::length, 3)));
  }
  return causes.empty() ? "a cable of another design, or an error in the calibration"
                        : fmt::format("{}", fmt::join(causes, ", or "));
}

void keep_curves(const ReelData& data, const Eigen::MatrixXcd& fitted, FitTable::Reel& reel) {
  const auto decibels = [](double size) { return 20 * std::log10(std::max(size, 1e-15)); };
  const auto first_of = [&](size_t point) {
    return static_cast<Index>(point * data.frequencies.size() / FitTable::kPoints);
  };
  reel.frequencies = reel.measured = reel.fitted = reel.residuals = {};
  for (size_t point = 0; point < FitTable::kPoints; ++point)
    reel.frequencies.push_back(data.frequencies[first_of(point)]);
  for (Index p = 0; p < fitted.cols(); ++p) {
    for (size_t point = 0; point < FitTable::kPoints && is_shown(data.parameters[p]); ++point) {
      const Index f = first_of(point);
      const Index count = std::max<Index>(first_of(point + 1) - f, 1);
      reel.measured.push_back(decibels(std::abs(data.measured(f, p))));
      reel.fitted.push_back(decibels(std::abs(fitted(f, p))));
      // The largest of the points that this one stands for keeps a narrow fault in sight.
      reel.residuals.push_back(
          decibels((fitted.col(p) - data.measured.col(p)).segment(f, count).cwiseAbs().maxCoeff()));
    }
  }
}

}  // namespace

std::vector<std::string> shown_parameters(size_t ports) {
  std::vector<std::string> names;
  for (const SParameter& parameter : parameters_of(ports)) {
    if (is_shown(parameter)) names.push_back(parameter.name(ports));
  }
  return names;
}

bool is_close(const ReelData& data, const ReelFit& fit, std::optional<double> noise) {
  return fit.has_settled && fit.scores.cwiseAbs().maxCoeff() <= kFurthestScore &&
         std::ranges::all_of(band_residuals(data, fit.fitted, noise.value_or(0)),
                             [](const BandResidual& band) { return band.excess <= 0.4; });
}

// The residual of each reflection is transformed to time, with a Hann window. Connectors echo at its two
// ends, and after the far one there is only noise.
double reflected_from_within(const ReelData& data, const ReelFit& fit, double delay) {
  constexpr double kClearOfNoise = 4;
  constexpr double kFaintest = 1e-4;
  constexpr int kTimes = 48;
  const std::vector<double>& at = data.frequencies;
  const double band = at.back() - at.front();
  double widest = 0;
  for (size_t f = 1; f < at.size(); ++f) widest = std::max(widest, at[f] - at[f - 1]);
  const double round_trip = 2 * delay;
  const double guard = std::max(0.12 * round_trip, 4 / band);
  if (3 * guard > round_trip || round_trip + 4 * guard > 1 / widest) return 0;
  const Eigen::MatrixXcd residuals = data.measured - fit.fitted;
  const auto power_between = [&](double first, double last) {
    Eigen::RowVectorXd power = Eigen::RowVectorXd::Zero(residuals.cols());
    for (int k = 0; k < kTimes; ++k) {
      const double time = std::lerp(first, last, k / (kTimes - 1.0));
      Eigen::RowVectorXcd echo = Eigen::RowVectorXcd::Zero(residuals.cols());
      for (size_t f = 1; f < at.size(); ++f) {
        const double weight =
            square(std::sin(kPi * (at[f] - at.front()) / band)) * (at[f] - at[f - 1]) / band;
        echo += std::polar(weight, kTwoPi * at[f] * time) * residuals.row(static_cast<Index>(f));
      }
      power += echo.cwiseAbs2() / kTimes;
    }
    return power;
  };
  const Eigen::RowVectorXd within = power_between(guard, round_trip - guard);
  const Eigen::RowVectorXd beyond =
      power_between(round_trip + guard, std::min(1 / widest, 2 * round_trip) - guard);
  double largest = 0;
  for (Index p = 0; p < residuals.cols(); ++p) {
    // By Parseval's theorem, with the window's mean square of 3 / 8.
    const double rms = std::sqrt(within[p] * round_trip * band * 8 / 3);
    if (!data.parameters[p].is_transmitted() && within[p] > kClearOfNoise * beyond[p] && rms > kFaintest)
      largest = std::max(largest, rms);
  }
  return largest;
}

void judge_residuals(const Unknowns& unknowns, const ReelData& data, const ReelFit& fit,
                     std::optional<double> noise, const FileChecks& checks, FitTable::Reel& reel) {
  const std::vector<BandResidual> bands = band_residuals(data, fit.fitted, noise.value_or(0));
  const BandResidual worst = std::ranges::max(bands, {}, &BandResidual::excess);
  keep_curves(data, fit.fitted, reel);
  reel.residual = (fit.fitted - data.measured).norm() / std::sqrt(data.measured.size());
  reel.noise = fit.noise;
  reel.worst_parameter = data.parameters[worst.parameter].name(data.ports);
  reel.worst_residual = worst.residual;
  reel.worst_from = data.frequencies[worst.first];
  reel.worst_to = data.frequencies[worst.first + worst.count - 1];

  Index furthest = 0;
  const double score = fit.scores.cwiseAbs().maxCoeff(&furthest);
  reel.is_explained = worst.excess <= 1 && score <= kFurthestScore && fit.has_settled;
  if (reel.is_explained) return;
  const std::string fault =
      worst.excess > 1
          ? fmt::format("{} is off by {:.2g} from {} to {}, where a calibration leaves well under {:.2g}",
                        reel.worst_parameter, worst.residual, hertz(reel.worst_from, 3),
                        hertz(reel.worst_to, 3), worst.residual / worst.excess)
      : score > kFurthestScore && unknowns.inputs()[furthest]->source == "cable.length"
          ? fmt::format(
                "it fits only with a length of {}, which the study's cable.length or the sheet's must then "
                "be near",
                format_quantity(fit.length, Dimension::length, 3))
      : score > kFurthestScore
          ? fmt::format("it fits only with {} at {:.0f} standard deviations from its assumed mean",
                        unknowns.inputs()[furthest]->input->key, score)
          : "its fit does not settle on one cable";
  reel.reason =
      fmt::format("{}. The likely cause is {}", fault,
                  likely_causes(unknowns, data, bands, worst, checks.length_ratio / data.length_ratio,
                                reflected_from_within(data, fit, checks.delay) > worst.residual / 3));
}

}  // namespace twinyield
