// IEEE 370's split without impedance correction (NZC). What the thru reflects before the echo from its middle
// belongs to the nearer board. With that, and with halves that transmit alike, the rest follows by algebra.
// All of it is done on the matrices of both modes, so that the boards' own skew and conversion go with them.
#include "network/boards/boards.h"

#include <fmt/format.h>

#include <Eigen/LU>
#include <numeric>

#include "network/boards/echoes.h"
#include "network/boards/half_paths.h"
#include "network/boards/trace_drift.h"
#include "network/cascade.h"
#include "network/line_parameters.h"
#include "network/mode_blocks.h"
#include "text/quantity.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

using Eigen::Index;
using Eigen::Matrix2cd;

/// Times here count in periods of the highest frequency, which is about the width of a resolved echo.
constexpr double kGateWidth = 0.5;
constexpr double kEchoWidth = 8;
/// The fit takes a time that grows as the cube of this.
constexpr double kUsualImpulses = 1000, kMostImpulses = 4000;

/// The reflections are followed by the two parts of each mode's drift, and then by each mode's round trip.
constexpr Index column_of_drift(size_t mode, size_t part) {
  return kReflections + static_cast<Index>(2 * mode + part);
}

constexpr Index column_of_round_trip(size_t mode) { return column_of_drift(2, mode); }

Response made_reciprocal(Response network) {
  for (size_t f = 0; f < network.frequencies.size(); ++f) {
    for (size_t row = 0; row < network.ports; ++row) {
      for (size_t column = 0; column < row; ++column)
        network(f, row, column) = network(f, column, row) =
            (network(f, row, column) + network(f, column, row)) / 2.0;
    }
  }
  return network;
}

/// Returns the span of time that holds the echoes, as far as the frequency steps resolve it.
std::array<double, 2> span_of_echoes(const Response& thru, double delay) {
  const std::vector<double>& at = thru.frequencies;
  const double first = -0.2 * delay - kEchoWidth / at.back();
  const double least = 2.3 * delay + kEchoWidth / at.back();
  double widest = 0;
  for (size_t f = 1; f < at.size(); ++f) widest = std::max(widest, at[f] - at[f - 1]);
  const double needed = 0.9 / (least - first);
  if (widest > needed || at.front() > needed) {
    throw InputError(fmt::format(
        "its echoes need a sweep that starts at {0} or below, in steps of {0} or less", hertz(needed, 2)));
  }
  if (Echoes::count(at.back(), first, least) > kMostImpulses)
    throw InputError(
        fmt::format("its delay of {} is too long to split", format_quantity(delay, Dimension::time, 3)));
  // The second round trip is kept too, where that is cheap.
  const double most =
      first + std::min(0.9 / std::max(widest, at.front()),
                       (least - first) * kUsualImpulses / Echoes::count(at.back(), first, least));
  return {first, std::clamp(2 * least, least, std::max(most, least))};
}

class ThruSplitter {
 public:
  explicit ThruSplitter(const Response& thru)
      : thru_(made_reciprocal(thru)),
        period_(1 / thru.frequencies.back()),
        delays_{delay_of_mode(0), delay_of_mode(1)},
        losses_{TraceLoss(thru_, 0), TraceLoss(thru_, thru.ports / 2 - 1)},
        echoes_(fit_echoes()) {}

  [[nodiscard]] Drift drift_of(size_t mode) const {
    return find_drift([&](double time) { return traces_at(time, mode, kGateWidth); }, delays_[mode], period_);
  }

  /// A step between two traces of a board is seen through its loss, and so shows about a tenth too low or too
  /// high.
  [[nodiscard]] double doubt_of_level(size_t mode, const DriftShares& shares) const {
    std::vector<double> levels;
    for (int step = 5; step * period_ < delays_[mode] - 3 * period_; ++step) {
      const std::array<double, 3> own = traces_at(step * period_, mode, 1.5);
      levels.push_back(own[0] - shares[0] * own[1] - shares[1] * own[2]);
    }
    return levels.empty() ? 0 : 0.1 * (std::ranges::max(levels) - std::ranges::min(levels));
  }

  /// A wide gate shares a pad at the middle out evenly, but must stay clear of the connectors.
  [[nodiscard]] double gate_width() const {
    return std::clamp(delays_[0] / period_ / kEchoWidth, kGateWidth, 3 * kGateWidth);
  }

  /// `width` is that of the gate, and `drifts` has each mode's. The traces' level is moved by `doubts` of its
  /// doubt.
  [[nodiscard]] Boards::Pair split(double width, const std::array<DriftShares, 2>& drifts, SkewIs skew,
                                   double doubts = 0) const {
    std::array<std::vector<Matrix2cd>, 2> outer;
    outer.fill(std::vector<Matrix2cd>(thru_.frequencies.size()));
    Matrix2cd level;
    for (const auto& [element, row, column] : kElementsOfEnd) {
      const Eigen::VectorXd gate = echoes_.gate((delays_[row] + delays_[column]) / 2, width * period_);
      const Eigen::MatrixXcd early = echoes_.spectra_under(gate);
      const Eigen::RowVectorXd steps = gate.transpose().lazyProduct(echoes_.impulses);
      double own_level = (steps[element] + steps[3 + element]) / 2;
      for (size_t part = 0; part < 2 && row == column; ++part)
        own_level -= drifts[row][part] * steps[column_of_drift(row, part)];
      if (row == column && doubts != 0) own_level += doubts * doubt_of_level(row, drifts[row]);
      level(row, column) = level(column, row) = own_level;
      for (size_t f = 0; f < thru_.frequencies.size(); ++f) {
        const Complex drift = row == column ? drift_to_restore(f, row, drifts[row], early) : 0;
        for (const Index end : {0, 1})
          outer[end][f](row, column) = outer[end][f](column, row) =
              early(static_cast<Index>(f), 3 * end + element) + drift;
      }
    }
    const Boards::Pair halves = halves_with(outer, skew);
    const Response step = step_from(level);
    return {cascade(halves[0], step), cascade(seen_from(1, step), halves[1])};
  }

 private:
  [[nodiscard]] std::array<double, 3> traces_at(double time, size_t mode, double width) const {
    const Eigen::RowVectorXd steps = echoes_.steps_at(time, width * period_);
    const auto own = static_cast<Index>(mode);
    return {(steps[own] + steps[3 + own]) / 2, steps[column_of_drift(mode, 0)],
            steps[column_of_drift(mode, 1)]};
  }

  [[nodiscard]] double delay_of_mode(size_t mode) const {
    const double delay =
        delay_of(thru_, thru_.ports == 2 ? 1 : 2 * mode + 1, thru_.ports == 2 ? 0 : 2 * mode);
    if (delay < -period_) throw InputError("its delay is negative, so its phase may have the opposite sign");
    return std::max(delay, 0.0);
  }

  [[nodiscard]] Complex through(size_t f, size_t mode) const {
    return block_of_modes(thru_, f, 1, 0).diagonal()[static_cast<Index>(mode)];
  }

  [[nodiscard]] Echoes fit_echoes() const {
    const auto [first, last] = span_of_echoes(thru_, std::max(delays_[0], delays_[1]));
    Eigen::MatrixXcd spectra(thru_.frequencies.size(), column_of_round_trip(2));
    spectra.leftCols(kReflections) = reflections_of(thru_);
    for (size_t f = 0; f < thru_.frequencies.size(); ++f) {
      for (const size_t mode : {0, 1}) {
        auto row = spectra.row(static_cast<Index>(f));
        const Complex round_trip = row[column_of_round_trip(mode)] = through(f, mode) * through(f, mode);
        const std::array<Complex, 2> parts =
            losses_[mode].reflections_at(thru_.frequencies[f], delays_[mode]);
        for (const size_t part : {0, 1}) row[column_of_drift(mode, part)] = parts[part] * (1.0 - round_trip);
      }
    }
    Echoes echoes(thru_.frequencies, spectra, kReflections, first, last);
    // A computed thru may have loss without its phase. The echo from the traces' far end then starts early.
    for (const Index mode : {0, 1}) {
      const double level = echoes.steps_at(delays_[mode], kGateWidth * period_)[mode];
      for (const Index end : {0, 1}) {
        if (delays_[mode] > kEchoWidth * period_)
          echoes.impulses.col(3 * end + mode) += level * echoes.impulses.col(column_of_round_trip(mode));
      }
    }
    return echoes;
  }

  /// The gate cuts off the drift's endless tail. It is replaced by that of a trace that ends at the middle.
  [[nodiscard]] Complex drift_to_restore(size_t f, size_t mode, const DriftShares& shares,
                                         const Eigen::MatrixXcd& early) const {
    const std::array<Complex, 2> parts = losses_[mode].reflections_at(thru_.frequencies[f], delays_[mode]);
    Complex sum = 0;
    for (size_t part = 0; part < parts.size(); ++part)
      sum += shares[part] * (parts[part] * (1.0 - through(f, mode)) -
                             early(static_cast<Index>(f), column_of_drift(mode, part)));
    return sum;
  }

  /// Returns the halves that have these outer reflections, and that together are the thru.
  [[nodiscard]] Boards::Pair halves_with(const std::array<std::vector<Matrix2cd>, 2>& outer,
                                         SkewIs skew) const {
    std::vector<std::array<Matrix2cd, 2>> late;  // Each end's late echoes, over the transmission.
    std::vector<Matrix2cd> direct;
    for (size_t f = 0; f < thru_.frequencies.size(); ++f) {
      const EndBlocks s = EndBlocks::of(thru_, f);
      const Matrix2cd near = s.s11 - outer[0][f], far = s.s22 - outer[1][f];
      late.push_back({near * Matrix2cd(s.s21.inverse()), far * Matrix2cd(s.s12.inverse())});
      direct.emplace_back(s.s21 - late[f][1] * near);
    }
    const std::vector<HalfPaths> paths = halve_paths(thru_.frequencies, direct, delays_[0], skew);
    Boards::Pair halves{thru_, thru_};
    for (size_t f = 0; f < paths.size(); ++f) {
      const auto& [first, second] = paths[f];
      const Matrix2cd back = first.transpose();
      EndBlocks{outer[0][f], back, first, Matrix2cd(Matrix2cd(second.inverse()) * late[f][1]) * back}.store(
          halves[0], f);
      EndBlocks{Matrix2cd(Matrix2cd(back.inverse()) * late[f][0]) * second, second.transpose(), second,
                outer[1][f]}
          .store(halves[1], f);
    }
    return halves;
  }

  /// The halves meet in the traces' own impedance, whose reflection is `level`. This leads from there to the
  /// ports'.
  [[nodiscard]] Response step_from(const Matrix2cd& level) const {
    const Matrix2cd passed = square_root(Matrix2cd::Identity() - level * level);
    Response step = thru_;
    for (size_t f = 0; f < step.frequencies.size(); ++f)
      EndBlocks{-level, passed, passed, level}.store(step, f);
    return step;
  }

  Response thru_;
  double period_;
  std::array<double, 2> delays_;  ///< Of each mode. The echo from the middle takes as long.
  std::array<TraceLoss, 2> losses_;
  Echoes echoes_;
};

/// IEEE 370's test: without both boards, the thru must be a perfect one to 0.1 dB and 1 degree.
std::vector<bool> fails_own_thru(const Boards& boards, const Response& thru) {
  const Response left = without(boards.known, thru);
  std::vector<bool> fails(boards.frequencies().size());
  for (size_t i = 0; i < fails.size() * left.ports; ++i) {
    const size_t f = i / left.ports, port = i % left.ports;
    const Complex error = std::log(left(f, port ^ 1U, port));
    const bool is_perfect =
        std::abs(error.real()) < 0.1 * std::numbers::ln10 / 20 && std::abs(error.imag()) < kPi / 180;
    fails[f] = fails[f] || !is_perfect;
  }
  return fails;
}

/// The echoes between the connectors then outlast any gate.
std::vector<bool> reflects_too_much(const Boards& boards, const Response& thru) {
  std::vector<bool> fails;
  for (size_t f = 0; f < boards.frequencies().size(); ++f) {
    const EndBlocks s = EndBlocks::of(thru, f);
    fails.push_back(std::max(s.s11.norm(), s.s22.norm()) > 2 * s.s21.norm());
  }
  return fails;
}

/// Near this, a cable's own return loss would be lost in the doubt.
std::vector<bool> is_too_uncertain(const Boards& boards) {
  constexpr double kLargestDoubt = 0.05;
  std::vector<bool> fails(boards.frequencies().size());
  for (const Boards::Pair& other : boards.alternatives) {
    const Response differs = cascade(inverse_of(other[0]), boards.known[0]);
    for (size_t f = 0; f < fails.size(); ++f)
      fails[f] = fails[f] || !(block_of_modes(differs, f, 0, 0).cwiseAbs().maxCoeff() < kLargestDoubt);
  }
  return fails;
}

}  // namespace

Boards split_thru(const Response& thru) {
  constexpr size_t kFewestPoints = 20;
  if (thru.frequencies.size() < kFewestPoints)
    throw InputError(
        fmt::format("it has {} frequencies, and a split needs {}", thru.frequencies.size(), kFewestPoints));
  const ThruSplitter splitter(thru);
  const std::array drifts{splitter.drift_of(0), splitter.drift_of(1)};
  const std::array likeliest{drifts[0].likeliest, drifts[1].likeliest};
  const double width = splitter.gate_width();
  Boards boards{splitter.split(width, likeliest, SkewIs::as_fitted),
                {splitter.split(0.7 * width, likeliest, SkewIs::fitted_otherwise),
                 splitter.split(width, likeliest, SkewIs::moved_inwards, 1),
                 splitter.split(width, {drifts[0].furthest, drifts[1].furthest}, SkewIs::as_fitted)}};
  boards.end_where(fails_own_thru(boards, thru),
                   "the thru without its two halves is off by over 0.1 dB or 1 degree");
  boards.end_where(reflects_too_much(boards, thru), "the thru reflects twice the wave that it passes");
  boards.end_where_unusable();
  boards.end_where(is_too_uncertain(boards), "the thru's echoes lie too near its middle to be told apart");
  return boards;
}

}  // namespace twinyield
