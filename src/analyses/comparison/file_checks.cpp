#include "analyses/comparison/file_checks.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "network/line_parameters.h"
#include "network/quality.h"
#include "text/quantity.h"

namespace twinyield {
namespace {

/// A sound calibration can leave some 2 % at the top of its band.
constexpr double kMostGain = 0.03;

/// The median of neighbours leaves out a glitch.
double excess_gain(const Response& network, std::span<const double> noise) {
  const std::vector<double> gains = largest_gains(network);
  const size_t neighbours = std::min<size_t>(gains.size(), 3);
  double excess = 0;
  for (size_t f = 0; f + neighbours <= gains.size(); ++f) {
    std::array<double, 3> near{};
    std::ranges::partial_sort_copy(std::span(gains).subspan(f, neighbours), near);
    excess = std::max(excess, near[neighbours / 2] - 1 - 4 * noise[f]);
  }
  return excess;
}

/// Wide steps alias a negative delay to a positive one, which then fits worse than the negative does. Steps
/// of over a turn would let any delay fit by chance.
bool fits_negative_delay(const Response& network, double delay, double expected) {
  const double step = network.frequencies[1] - network.frequencies[0];
  const double misfit = std::abs(mode_delay(network, 0, -expected) + expected);
  return step * expected < 1 &&
         misfit < std::min(0.05 * expected, std::abs(delay - expected) - 0.03 * expected);
}

/// Steps of over a turn let any delay fit, and so also a reel's length that was listed for its sample's.
bool can_confirm_length(const StudyDefinition& study, const MeasuredLine& line, double predicted_delay) {
  const auto [shortest, longest] = study.length_range();
  if (!line.length || (*line.length > 0.8 * shortest && *line.length < 1.25 * longest)) return true;
  const std::vector<double>& at = line.mixed.frequencies;
  return (at[1] - at[0]) * predicted_delay * std::max(*line.length / study.nominal.length, 1.0) < 1;
}

}  // namespace

bool is_in_hole(double frequency, std::span<const double> sweep, const StudyDefinition& study) {
  const auto above = std::ranges::lower_bound(sweep, frequency * (1 - kSameFrequency));
  if (above == sweep.begin() || above == sweep.end() || *above <= frequency * (1 + kSameFrequency))
    return false;
  const auto within = std::ranges::lower_bound(study.frequencies, *above) -
                      std::ranges::upper_bound(study.frequencies, *(above - 1));
  return within >= 5 && *above - *(above - 1) > (study.frequencies.back() - study.frequencies.front()) / 10;
}

std::string why_blank(const MeasuredLine& line, std::span<const Wave> waves) {
  std::string trace = waves.empty() ? line.any_blank_trace() : "";
  for (const Wave wave : waves) {
    if (trace.empty()) trace = line.blank_traces[wave.row() * line.mixed.ports + wave.column()];
  }
  return trace.empty() ? "" : "the file's " + trace + " is blank, and was never measured";
}

FileChecks::FileChecks(const StudyDefinition& study, const MeasuredLine& line, double predicted_delay)
    : Measurement{line.mixed,
                  predicted_delay * line.length.value_or(study.nominal.length) / study.nominal.length +
                      study.fixture_delay,
                  !study.has_fixtures()} {
  const double expected = delay;
  const bool has_through = line.blank_traces[link.ports].empty() && link.frequencies.size() > 1;
  if (has_through) delay = mode_delay(link, 0, expected);
  length_ratio = (delay - study.fixture_delay) / predicted_delay;
  noise = noise_floor(link, delay);
  gain = excess_gain(link, noise);

  const bool is_reversed = has_through && (delay < 0 || fits_negative_delay(link, delay, expected));
  if (!line.doubts.empty()) {
    why_no_verdict = line.doubts.front();
  } else if (gain > kMostGain && !why_blank(line).empty()) {
    why_no_verdict = why_blank(line);
  } else if (gain > kMostGain) {
    why_no_verdict = fmt::format(
        "the file gives out {:.2f} times the wave that it takes in, which no cable does; check its "
        "calibration",
        1 + gain);
  } else if (is_reversed) {
    why_no_verdict =
        "the file's delay is negative; its phase has the opposite sign, or too much was de-embedded";
  } else if (has_through && !can_confirm_length(study, line, predicted_delay)) {
    why_no_verdict = fmt::format(
        "the sheet has a length of {}, far from the study's, and the file's steps are too wide for its delay "
        "to confirm that",
        format_quantity(line.length.value_or(0), Dimension::length, 6));
  } else if (length_ratio <= 0) {
    why_no_verdict = "the file has less delay than the study's fixtures alone";
  }
}

}  // namespace twinyield
