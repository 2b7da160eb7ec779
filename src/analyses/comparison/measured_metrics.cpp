#include "analyses/comparison/measured_metrics.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <random>

#include "network/boards/boards.h"
#include "network/line_parameters.h"
#include "text/quantity.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

Response at_shared_frequencies(const StudyDefinition& study, const Response& mixed_mode) {
  std::vector<double> shared;
  for (const double frequency : study.frequencies) {
    if (!reaches(mixed_mode, frequency)) continue;
    if (!shared.empty() && is_in_hole(frequency, mixed_mode.frequencies, study)) break;
    shared.push_back(frequency);
  }
  if (shared.empty()) throw InputError("the measurement reaches none of the frequencies in the study's band");
  return interpolate(mixed_mode, shared);
}

/// Returns a tile at each frequency. Lane 0 has a wave's loss as measured, and each other lane has it with
/// the file's noise added once more.
std::vector<Tile> losses_with_noise(const Measurement& file, Wave wave) {
  std::mt19937_64 random(wave.row() * 4 + wave.column());
  std::normal_distribution<double> normal(0, 1 / std::numbers::sqrt2);
  const std::vector<double> measured = loss_in_decibels(file.link, {wave});
  std::vector<Tile> losses(measured.size());
  for (size_t f = 0; f < losses.size(); ++f) {
    const double share = file.noise_in(f, wave) / std::max(std::abs(file.link(f, wave)), 1e-150);
    losses[f].fill(measured[f]);
    for (size_t lane = 1; lane < kTileSize && share > 0; ++lane)
      losses[f][lane] -= 10 * std::log10(std::norm(1.0 + share * Complex{normal(random), normal(random)}));
  }
  return losses;
}

/// Returns how far a loss may be off, in decibels, if the link could as well be `other`. A stray wave adds to
/// a reflection or a conversion at any phase, but the wanted wave only gains or loses.
ValueRange loss_moved(const Metric& metric, Loss loss, const Response& link, const Response& other,
                      size_t f) {
  const auto amplitude = [&](const Response& of) {
    return of(f, loss.wave) / (loss.is_over_sdd21 ? of(f, metric.waves.back()) : 1.0);
  };
  const auto decibels = [](double ratio) { return -20 * std::log10(std::max(ratio, 1e-15)); };
  const Complex ratio = amplitude(other) / amplitude(link);
  if (!std::isfinite(std::norm(ratio))) return {0, 0};
  const double moved = decibels(std::abs(ratio));
  return metric.is_insertion_loss()
             ? ValueRange{std::min(moved, 0.0), std::max(moved, 0.0)}
             : ValueRange{decibels(1 + std::abs(ratio - 1.0)), decibels(1 - std::abs(ratio - 1.0))};
}

}  // namespace

MeasuredMetrics::MeasuredMetrics(const StudyDefinition& study, const MeasuredLine& line,
                                 double predicted_delay)
    : study_(study),
      line_(line),
      predicted_delay_(predicted_delay),
      file_(study, line, predicted_delay),
      on_grid_(at_shared_frequencies(study, file_.link)) {
  // A board loses far more in a picosecond than a cable does, so a wrong thru matters more than a wrong
  // length.
  const double suited = file_.length_ratio * study.nominal.length;
  const auto [shortest, longest] =
      line.length ? std::array{*line.length, *line.length} : study.length_range();
  const double excess = suited - std::clamp(suited, shortest, longest);
  if (line.board_path.ports > 0 && std::abs(excess) > kLengthSlack * (suited - excess))
    with_other_boards_ = without_more_board(line, 1.3 * predicted_delay * excess / study.nominal.length);
}

MeasuredCurve MeasuredMetrics::of_loss(const Metric& metric, Loss loss) const {
  const Response& link = file_.link;
  MeasuredCurve found{link.frequencies, loss_in_decibels(link, loss), {Measurement::from_noise()}};
  for (size_t f = 0; f < found.values.size(); ++f) {
    const auto range = [&](double times) {
      const auto level = [&](Wave wave, double sign) {
        return -20 *
               std::log10(std::max(std::abs(link(f, wave)) + sign * times * file_.noise_in(f, wave), 1e-300));
      };
      const auto value = [&](double sign) {
        return level(loss.wave, sign) - (loss.is_over_sdd21 ? level(metric.waves.back(), -sign) : 0);
      };
      return file_.noise_in(f, loss.wave) == 0 ? ValueRange{found.values[f], found.values[f]}
                                               : ValueRange{value(1), value(-1)};
    };
    found.uncertainties[0].likely.push_back(range(1));
    found.uncertainties[0].possible.push_back(range(Measurement::kPossibleNoise));
  }
  if (metric.is_insertion_loss() && file_.gain > 1e-6) {
    Uncertainty& hidden = found.uncertainties.emplace_back(Uncertainty{
        fmt::format("the file has {:.2g} % of gain, which may hide that much loss; check its calibration",
                    100 * file_.gain)});
    for (const double value : found.values)
      hidden.likely.push_back({value, value + 20 * std::log10(1 + file_.gain)});
    hidden.possible = hidden.likely;
  }
  return found;
}

MeasuredCurve MeasuredMetrics::of_band(const Metric& metric, Band band, const Measurement& file,
                                       const Response& wanted) const {
  constexpr size_t kFewestFrequencies = 5;
  const Response& link = file.link;
  std::vector<double> frequencies = link.frequencies;
  std::vector<size_t> rows;
  for (size_t f = 0; f < frequencies.size(); ++f) {
    if (band.holds(frequencies[f])) rows.push_back(f);
  }
  if (!reaches(link, band.from) || !reaches(link, band.to) || rows.size() < kFewestFrequencies)
    return MeasuredCurve::none("the measurement does not span the band that it is fitted over");
  for (size_t i = 1; i < rows.size() && !metric.is_curve(); ++i) {
    if (is_in_hole(std::midpoint(frequencies[rows[i - 1]], frequencies[rows[i]]), frequencies, study_))
      return MeasuredCurve::none("the measurement has a gap within the band that it is found over");
  }
  const size_t first = &wanted == &link ? 0 : frequencies.size();
  if (first > 0) std::ranges::copy(wanted.frequencies, std::back_inserter(frequencies));
  const std::vector<BandPoint> points = band_points(frequencies, std::move(rows), !metric.is_curve());
  BandTile tile{frequencies, points, {}, &study_.signal};
  std::vector<std::vector<Tile>> losses;
  for (const Wave wave : metric.waves) {
    std::vector<Tile>& own = losses.emplace_back(losses_with_noise(file, wave));
    for (const double loss : first > 0 ? loss_in_decibels(wanted, {wave}) : std::vector<double>())
      own.emplace_back().fill(loss);
    tile.losses.push_back({own[0].data(), 0, kTileSize});
  }
  std::vector<Tile> values(metric.is_curve() ? frequencies.size() : 1);
  metric.of_band(tile, values);
  MeasuredCurve found{
      metric.is_curve() ? wanted.frequencies : std::vector{0.0}, {}, {Measurement::from_noise()}};
  for (const Tile& lanes : std::span(values).subspan(first)) {
    double power = 0;
    for (const double value : lanes) power += square(value - lanes[0]);
    // What noise of its own RMS does is sqrt 2 standard deviations, as only half of its power is in phase.
    const double error = std::sqrt(2 * power / (kTileSize - 1));
    found.values.push_back(lanes[0]);
    found.uncertainties[0].add(lanes[0], metric.is_curve() ? error : Measurement::kPossibleNoise * error,
                               Measurement::kPossibleNoise * error);
  }
  return found;
}

MeasuredCurve MeasuredMetrics::of(const Metric& metric, double frequency, Band band) const {
  const Wave wave = metric.waves.front();
  if (metric.source == Source::assembly)
    return MeasuredCurve::none("it is on a whole assembly, and a file holds one pair");
  // A passive link is reciprocal, so its insertion loss is the same from both ends.
  if (!line_.undriven_ports.empty() && metric.waves.back().end == 1 && !wave.is_transmitted)
    return MeasuredCurve::none(fmt::format("end 2 was not driven; measure both ends{}",
                                           wave.end == 1 ? ", or give the limit end = 1" : ""));
  if (metric.source == Source::line && study_.has_fixtures())
    return MeasuredCurve::none("it is on the bare cable, and the study has fixtures");
  if (metric.source == Source::line && !reaches(file_.link, frequency))
    return MeasuredCurve::none("the measurement gives no value at " + hertz(frequency));
  std::vector<Wave> waves = metric.waves;
  // A TDR ends where the through path's delay says.
  if (metric.source == Source::steps && !wave.is_transmitted)
    waves.push_back(wave.mode() == 0 ? kSdd21 : kScc21);
  if (std::string cause = why_blank(line_, waves); !cause.empty()) return MeasuredCurve::none(cause);

  if (of_steps_.contains(&metric)) return of_steps_[&metric];
  MeasuredCurve found = metric.loss ? of_loss(metric, *metric.loss) : of_file(metric, frequency, band, file_);
  const auto doubt = [&](std::span<const Response> others, const char* cause) {
    if (!others.empty() && !found.values.empty())
      found.uncertainties.emplace_back(from_others(others, found, metric, frequency, band)).cause = cause;
  };
  doubt(line_.alternatives, "what is not known of the test boards reaches the limit");
  if (with_other_boards_)
    doubt({&*with_other_boards_, 1},
          "the file's delay does not suit its length, so its boards may not be those that are taken out");
  if (metric.needs_whole_response()) of_steps_[&metric] = found;
  return found;
}

MeasuredCurve MeasuredMetrics::of_file(const Metric& metric, double frequency, Band band,
                                       const Measurement& file) const {
  if (metric.source == Source::band) return of_band(metric, band, file, file.link);
  if (!metric.needs_whole_response()) return metric.measured(metric, file, frequency);
  return (metric.source == Source::steps ? from_measured_steps : from_measured_pulses)(metric, study_, file);
}

Uncertainty MeasuredMetrics::from_others(std::span<const Response> others, const MeasuredCurve& curve,
                                         const Metric& metric, double frequency, Band band) const {
  Uncertainty found;
  for (const double value : curve.values) found.likely.push_back({value, value});
  for (const Response& link : others) {
    const MeasuredCurve other =
        metric.loss ? MeasuredCurve()
                    : of_file(metric, frequency, band,
                              {link, file_.delay, file_.should_be_reciprocal, file_.noise, file_.gain});
    for (size_t i = 0; i < curve.values.size() && (metric.loss || !other.values.empty()); ++i) {
      const double step =
          metric.loss ? 0
                      : std::abs(interpolate_linearly(other.positions, other.values, curve.positions[i]) -
                                 curve.values[i]);
      const ValueRange moved =
          metric.loss ? loss_moved(metric, *metric.loss, file_.link, link, i) : ValueRange{-step, step};
      found.likely[i] = {found.likely[i].low + moved.low, found.likely[i].high + moved.high};
    }
  }
  found.possible = found.likely;
  return found;
}

MeasuredCurve MeasuredMetrics::on_grid(const Metric& curve) const {
  if (curve.source == Source::band) return of_band(curve, study_.output.fit_band, file_, on_grid_);
  if (curve.loss) return {on_grid_.frequencies, loss_in_decibels(on_grid_, *curve.loss)};
  // A phase can be unwrapped only on the measurement's own, finer, frequencies.
  const MeasuredCurve own = of(curve, 0, {});
  MeasuredCurve found{.end_of_link = own.end_of_link};
  for (const double position : curve.is_over_time() ? study_.times : on_grid_.frequencies) {
    if (position > own.positions.back() * (1 + kSameFrequency)) break;
    found.positions.push_back(position);
    found.values.push_back(interpolate_linearly(own.positions, own.values, position));
  }
  return found;
}

}  // namespace twinyield
