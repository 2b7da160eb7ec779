// A metric is one object, which simulated and measured cables share. Limits, outputs, results and reports
// know it only by these fields. The metrics are defined in kinds/, and listed in catalogue.h.
#pragma once

#include <cmath>
#include <span>
#include <string>
#include <vector>

#include "cable/modal.h"
#include "metrics/losses.h"
#include "metrics/measurement.h"
#include "metrics/signal.h"
#include "metrics/step/step_transform.h"
#include "text/dimension.h"

namespace twinyield {

/// What a curve runs over, and so where a margin lies.
struct Axis {
  std::string_view name;
  std::string_view plural;
  Dimension dimension;

  [[nodiscard]] std::string_view unit() const { return si_unit(dimension); }
};
inline constexpr Axis kFrequencyAxis{"frequency", "frequencies", Dimension::frequency};
inline constexpr Axis kTimeAxis{"time", "times", Dimension::time};

/// `most_mismatched` is the impedance that lies furthest from the port's.
enum class Worst : uint8_t { smallest, largest, largest_magnitude, most_mismatched, neither };

/// How a value changes with the cable's length. A `delay` is proportional too, but shows the length itself.
enum class Growth : uint8_t { none, proportional, in_amplitude, delay };

/// What a metric is found from, which decides the frequencies that are solved for it.
enum class Source : uint8_t {
  point,     ///< The link at one frequency, which gives a curve over frequency.
  line,      ///< The cable without its fixtures, at one stated frequency.
  band,      ///< Losses over `output.fit_band`.
  steps,     ///< Step responses, all reflected or all transmitted. Only reflected ones can give a curve.
  pulses,    ///< The echoes of one symbol of the study's signal. These give a scalar.
  assembly,  ///< Another metric of all the pairs in an assembly.
};

/// A simulated link at one frequency, driven from the metric's end.
struct LinkPoint {
  double frequency;
  double length;
  PerMetre line;         ///< Z and Y, or their mean if they vary along the cable.
  Complex sdd21, scd21;  ///< Up to a common real factor.
  double fixture_skew;   ///< The unwrapped phase by which the fixtures delay wire 1 behind wire 2.
  bool is_coax;
};

/// A frequency within a band, and the hertz that it stands for in an integral.
struct BandPoint {
  size_t row;
  double width;
};

/// Returns the `rows` of `frequencies`, of which there must be two or more, in ascending order. With
/// `is_integral` they stand for the band between the first and the last, which so count half.
std::vector<BandPoint> band_points(std::span<const double> frequencies, std::vector<size_t> rows,
                                   bool is_integral);

/// A tile of cables' losses in dB. A curve is wanted at all the frequencies, which are in no order.
struct BandTile {
  std::span<const double> frequencies;
  std::span<const BandPoint> band;
  std::vector<CurveRows<double>> losses;  ///< One for each of the metric's waves.
  const Signal* signal = nullptr;

  /// Returns kTileSize cables.
  [[nodiscard]] const double* loss(size_t wave, size_t row) const { return losses[wave].row(0, row); }
};

/// A tile of cables' step responses, or their echoes of a symbol.
struct StepTile {
  TimeGrid times;
  size_t lanes;
  double reference;  ///< The impedance of the driven port.
  /// One for each of the metric's waves. For a curve, samples between the times may follow the last time.
  std::vector<std::span<const Tile>> steps;
  const Signal* signal = nullptr;
};

struct Metric {
  /// What the fast path may be off by: `absolute`, plus `relative` times the value.
  struct AllowedError {
    double absolute = 0;
    double relative = 0;

    [[nodiscard]] double at(double value) const { return absolute + relative * std::abs(value); }
  };

  std::string name;
  std::string label;           ///< In the trade's words, as "insertion loss".
  std::string meaning = {};    ///< Follows the label, as "the loss less its fit".
  const Axis* axis = nullptr;  ///< Null for a scalar, which is one number for the whole cable.
  Dimension dimension = Dimension::loss;
  Worst worst = Worst::neither;
  AllowedError allowed_error = {};
  Growth growth = Growth::none;
  Source source = Source::point;
  std::vector<Wave> waves = {};  ///< The S-parameters that it reads, driven from end 1.
  bool differs_at_end2 = false;  ///< Gives it a twin, NAME_end2, which reads them from end 2.
  bool is_of_mode = false;  ///< A pair's label says whether it is of the differential or the common mode.
  bool is_charted = true;   ///< A report draws a scalar's histogram even if it has no limit.
  bool needs_signal = false;
  std::string over_band = {};  ///< For a metric of the line: the metric to use for a limit over a band.

  // One of these defines it, as suits its source. A function of a tile writes a tile for each row of a curve,
  // or one for a scalar. NaN says that a cable has no value.
  std::optional<Loss> loss = {};
  double (*at_point)(const LinkPoint&) = nullptr;
  void (*of_band)(const BandTile&, std::span<Tile> values) = nullptr;
  void (*of_steps)(const StepTile&, std::span<Tile> values) = nullptr;
  std::string spread_of = {};  ///< The metric of the line whose greatest less its least it is.
  /// Goes with `at_point`, since a measurement has no Z and Y. A curve ignores `frequency`.
  MeasuredCurve (*measured)(const Metric&, const Measurement&, double frequency) = nullptr;

  // The catalogue sets these.
  size_t index = 0;
  const Metric* at_end2 = nullptr;

  [[nodiscard]] size_t end() const { return waves.front().end; }
  [[nodiscard]] std::string_view unit() const { return si_unit(dimension); }
  [[nodiscard]] bool is_curve() const { return axis != nullptr; }
  [[nodiscard]] bool is_over_time() const { return axis == &kTimeAxis; }
  /// Returns the axis of its margins. A scalar of the whole response lies nowhere on it.
  [[nodiscard]] const Axis& margin_axis() const { return is_curve() ? *axis : kFrequencyAxis; }
  [[nodiscard]] bool has_place() const { return is_curve() || !needs_whole_response(); }
  [[nodiscard]] bool needs_whole_response() const {
    return source == Source::band || source == Source::steps || source == Source::pulses;
  }
  [[nodiscard]] bool is_in_coax() const;
  /// True for a metric that a balanced cable has only as round-off error.
  [[nodiscard]] bool measures_imbalance() const;
  [[nodiscard]] bool is_conversion() const { return loss && loss->wave.converts(); }
  /// A conversion or a reflection is a small difference of large waves, and has nulls of any depth.
  [[nodiscard]] bool has_nulls() const { return dimension == Dimension::loss && worst == Worst::smallest; }
  [[nodiscard]] bool is_insertion_loss() const { return loss && worst == Worst::largest; }
  /// True for the metrics that every study stores, unless it lists others.
  [[nodiscard]] bool is_usual() const { return end() == 0 && (loss || source == Source::line); }

  /// Returns a text such as "Return loss at end 2, Sdd22".
  [[nodiscard]] std::string title(bool coax = false) const;
  /// Returns the title and the meaning, as a result's `long_name` has them.
  [[nodiscard]] std::string description() const;
  /// Returns the S-parameter that a loss is the negative of, as "Scd21-Sdd21".
  [[nodiscard]] std::string s_parameter() const;

  /// Returns a value as it is stored among the cables' worst values, which for a skew is its magnitude.
  [[nodiscard]] double as_worst(double value) const {
    return worst == Worst::largest_magnitude ? std::abs(value) : value;
  }
  /// Returns a number that is larger for a worse value. Only a TDR needs `matched`, its port's impedance.
  [[nodiscard]] double badness_of(double value, double matched) const;
  [[nodiscard]] size_t place_of_worst(std::span<const double> values, double matched = 0) const;
  /// True for a conversion loss that people are told is "balanced". A margin is less than its loss, so that
  /// may be given instead.
  [[nodiscard]] bool is_balanced_at(double value) const {
    return has_nulls() && measures_imbalance() && value > kBalancedLoss;
  }
};

}  // namespace twinyield
