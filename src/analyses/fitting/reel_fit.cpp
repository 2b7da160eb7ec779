// The fit has two loops. The inner one is Ceres Solver's Levenberg-Marquardt method on a link whose
// cross-section is linearised. The outer one linearises it again at the mean of the posterior, and counts the
// linearisation's error over that posterior as noise. That is iterated posterior linearisation
// (Garcia-Fernandez et al. 2015, IEEE Trans. Signal Process. 63, 5561). To follow the sharp minimum instead
// would let an input with a symmetric effect, such as a wire's height, run off to one side and look well
// known there.
#include "analyses/fitting/reel_fit.h"

#include <ceres/tiny_solver.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "analyses/fitting/linear_inverse.h"
#include "analyses/fitting/reel_model.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

using Eigen::Index;
using Eigen::MatrixXcd;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// No calibration is better than -80 dB. A sharper fit would read meaning into the linearisation's own error,
/// such as a turn of the pair within a round shield, which changes nothing.
constexpr double kLeastError = 1e-4;

/// When the Gauss-Newton rounds of one reel stop. Moves are in standard deviations of the prior.
struct Settling {
  static constexpr int kMaxRounds = 10;
  /// A fit that converges slowly is ill determined anyway, so the move that counts as none grows with each
  /// round.
  static double negligible_move(int round) { return std::min(0.25 * std::pow(1.4, round), 2.0); }
  /// The model's error was averaged over the last estimate, so it is stale if a variance has since fallen by
  /// this factor.
  static constexpr double kStaleNarrowing = 9;
  /// A move above this share of the last one may be an oscillation, and is halved.
  static constexpr double kSlowProgress = 0.7;
  /// The boards' errors are sought again while a step changes the data by over this share.
  static constexpr double kBoardsMove = 0.01;
  static constexpr int kMaxBoardPasses = 6;
};

/// A through wave that is off by less than this share of itself is within a twentieth of a turn.
constexpr double kInPhase = 0.3;

double autocorrelation_time(const Eigen::VectorXcd& residual) {
  const Index points = residual.size();
  // The chance correlation of white noise is left out.
  const double correlation =
      std::abs(residual.head(points - 1).dot(residual.tail(points - 1))) / (residual.squaredNorm() + 1e-300) -
      2 / std::sqrt(points);
  return std::clamp((1 + correlation) / (1 - correlation), 1.0, static_cast<double>(points));
}

class ReelFitter {
 public:
  ReelFitter(const Unknowns& unknowns, const ReelData& data, const Gaussian& prior,
             std::optional<double> stated_noise)
      : unknowns_(unknowns),
        data_(data),
        measured_(data.measured),
        prior_(prior),
        stated_noise_(stated_noise),
        model_(unknowns, data),
        whitening_(
            prior.covariance.llt().matrixL().solve(MatrixXd::Identity(unknowns.size(), unknowns.size()))) {}

  ReelFit fit(Gaussian estimate) {
    ReelFit found;
    VectorXd linearised = unknowns_.possible_towards(VectorXd::Zero(unknowns_.size()), estimate.mean);
    double last_move = HUGE_VAL;
    for (int round = 0; round < Settling::kMaxRounds && !found.has_settled; ++round) {
      model_.linearise_at(linearised);
      VectorXd sharpest = linearised;
      if (round == 0)
        take_out(data_.boards.first_scores(data_.network, data_.network_of(model_.at(sharpest))));
      if (!is_in_phase(model_.at(sharpest))) lock_phase(sharpest);
      for (int pass = 0; pass < 2 || (pass < Settling::kMaxBoardPasses && boards_have_moved_); ++pass)
        take_out(fit_at(errors_of(model_.at(sharpest)), measured_.rows(), sharpest));
      if (boards_have_moved_)
        minimise(weighted(VectorXd::Constant(measured_.cols(), 0.01), measured_.rows()), sharpest);
      found.board_scores = board_scores_;
      const MatrixXcd model = model_.at(sharpest);
      found.of_boards = data_.measured - measured_;
      found.fitted = model + found.of_boards;
      found.length = model_.length_at(sharpest);
      const VectorXd errors = errors_of(model);
      found.noise = std::sqrt(2 * errors.squaredNorm() / static_cast<double>(errors.size()));
      found.observation = observe(errors, sharpest, {linearised, estimate.covariance});
      const Gaussian before = std::exchange(estimate, updated(prior_, found.observation));
      found.scores = estimate.mean;
      if (!estimate.mean.allFinite() || !estimate.covariance.allFinite())
        throw InputError("no cable of this study comes near its S-parameters");

      const VectorXd move = unknowns_.possible_towards(linearised, estimate.mean) - linearised;
      const double size = move.cwiseQuotient(prior_.covariance.diagonal().cwiseSqrt()).cwiseAbs().maxCoeff();
      const double narrowing =
          before.covariance.diagonal().cwiseQuotient(estimate.covariance.diagonal()).maxCoeff();
      found.has_settled = size < Settling::negligible_move(round) && narrowing < Settling::kStaleNarrowing;
      linearised += (size > Settling::kSlowProgress * last_move ? 0.5 : 1) * move;
      last_move = size;
    }
    forget_false_slopes(estimate, found.observation);
    return found;
  }

 private:
  /// The form in which Ceres takes a problem. The prior's residuals come last.
  struct Problem {
    using Scalar = double;
    // NOLINTNEXTLINE(readability-identifier-naming,performance-enum-size)
    enum { NUM_RESIDUALS = Eigen::Dynamic, NUM_PARAMETERS = Eigen::Dynamic };
    ReelFitter& fitter;
    const Misfit& misfit;
    Index count;

    // NOLINTNEXTLINE(readability-identifier-naming)
    [[nodiscard]] int NumParameters() const { return static_cast<int>(fitter.unknowns_.size()); }
    // NOLINTNEXTLINE(readability-identifier-naming)
    [[nodiscard]] int NumResiduals() const { return static_cast<int>(count) + NumParameters(); }
    bool operator()(const double* parameters, double* residuals, double* jacobian) const {
      const VectorXd scores = VectorXd::Map(parameters, NumParameters());
      VectorXd::Map(residuals, NumResiduals()) << misfit(fitter.model_.at(scores)),
          fitter.whitening_ * (scores - fitter.prior_.mean);
      if (jacobian != nullptr)
        MatrixXd::Map(jacobian, NumResiduals(), NumParameters()) << fitter.model_.jacobian_of(misfit, scores),
            fitter.whitening_;
      return true;
    }
  };

  /// At its centre, a symmetric input has a slight slope by chance. A spread many times the true one could
  /// turn that into the second-order effect which the reel does show, so such an input becomes part of the
  /// noise.
  void forget_false_slopes(const Gaussian& estimate, Observation& observation) const {
    constexpr double kUnseen = 0.95;
    for (Index i = 0; i < unknowns_.size(); ++i) {
      if (!unknowns_.membership_for_means().row(i).isZero() ||
          estimate.covariance(i, i) < kUnseen * prior_.covariance(i, i))
        continue;
      auto slope = observation.directions.col(i);
      observation.values -= slope * prior_.mean[i];
      observation.noise += prior_.covariance(i, i) * slope * slope.transpose();
      slope.setZero();
    }
  }

  void minimise(const Misfit& misfit, VectorXd& scores) {
    ceres::TinySolver<Problem> solver;
    solver.options.max_num_iterations = 40;
    // The cost is a chi-square, in which this is nothing.
    solver.options.function_tolerance = 0.01;
    // Damping that suits the sharp directions would freeze the others, so the solver starts with none.
    solver.options.initial_trust_region_radius = 1e14;
    solver.Solve(Problem{*this, misfit, misfit(measured_).size()}, &scores);
  }

  /// Returns the misfit at the lowest `points` frequencies. `errors` has the standard deviation of each
  /// parameter's real part, which is also that of its imaginary part.
  [[nodiscard]] Misfit weighted(const VectorXd& errors, Index points) const {
    const auto of_change = [weights = VectorXd(errors.cwiseMax(kLeastError).cwiseInverse()),
                            points](const MatrixXcd& change) {
      VectorXd residuals(2 * points * change.cols());
      // A complex number is laid out as its two parts.
      for (Index p = 0; p < change.cols(); ++p)
        residuals.segment(2 * p * points, 2 * points) =
            weights[p] * VectorXd::Map(reinterpret_cast<const double*>(&change(0, p)), 2 * points);
      return residuals;
    };
    return {[this, of_change](const MatrixXcd& model) { return of_change(model - measured_); }, of_change};
  }

  /// A calibration's error is smooth, so neighbouring points do not average it out. It counts as white noise
  /// that is larger by the root of its integrated autocorrelation time.
  [[nodiscard]] VectorXd errors_of(const MatrixXcd& model) const {
    const Index points = model.rows();
    VectorXd errors(model.cols());
    for (Index p = 0; p < model.cols(); ++p) {
      const Eigen::VectorXcd residual = model.col(p) - measured_.col(p);
      const double share = data_.parameters[p].row == data_.parameters[p].column ? 0.5 : 0.25;
      const double found =
          autocorrelation_time(residual) * residual.squaredNorm() / static_cast<double>(2 * points);
      const double stated = share * square(stated_noise_.value_or(0));
      // A stated noise holds only while the residual bears it out, or the reel would seem better known than
      // it is.
      const double variance = found < 2 * stated ? stated : found;
      errors[p] = std::isfinite(variance) ? std::sqrt(variance) : 1;
    }
    return errors;
  }

  [[nodiscard]] bool is_in_phase(const MatrixXcd& model) const {
    for (Index p = 0; p < model.cols(); ++p) {
      if (is_through(p) && !((model.col(p) - measured_.col(p)).norm() < kInPhase * measured_.col(p).norm()))
        return false;
    }
    return true;
  }

  [[nodiscard]] bool is_through(Index p) const {
    return data_.parameters[p].is_transmitted() && !data_.parameters[p].converts();
  }

  /// The phase wraps many times, so the misfit has a minimum for each whole turn. This first matches the
  /// delay, which is the phase from one frequency to the next, and then ever wider bands from the lowest
  /// frequency up.
  void lock_phase(VectorXd& scores) {
    const Index points = measured_.rows();
    const auto of_delay = [&](const MatrixXcd& model) {
      // A wave below this amplitude may be mostly noise.
      constexpr double kWeak = 0.05;
      VectorXd residuals = VectorXd::Zero(points * static_cast<Index>(data_.ports / 2));
      for (Index p = 0, next = 0; p < model.cols(); ++p) {
        const auto lead_at = [&](Index f) { return model(f, p) * std::conj(measured_(f, p)); };
        for (Index f = 1; f < points && is_through(p); ++f) {
          residuals[next++] = std::arg(lead_at(f) * std::conj(lead_at(f - 1))) *
                              std::min(std::abs(measured_(f, p)) / kWeak, 1.0) * 10 * std::sqrt(points);
        }
      }
      return residuals;
    };
    // The delay misleads where the points are too far apart, so the bands are also tried without it.
    const Misfit of_all = weighted(VectorXd::Constant(measured_.cols(), 0.01), points);
    std::array starts{scores, scores};
    minimise({of_delay}, starts[0]);
    for (VectorXd& start : starts) {
      for (const Index share : {64, 16, 4, 2, 1})
        fit_at(VectorXd::Constant(measured_.cols(), 0.01), std::max<Index>(points / share, 2), start);
      if (is_in_phase(model_.at(start))) break;
    }
    scores = std::ranges::min(starts, {},
                              [&](const VectorXd& start) { return of_all(model_.at(start)).squaredNorm(); });
  }

  [[nodiscard]] MatrixXd of_boards(const Misfit& misfit) const {
    MatrixXd effects(misfit(measured_).size(), board_effects_.size());
    for (Index j = 0; j < effects.cols(); ++j) effects.col(j) = misfit.of_change(board_effects_[j]);
    return effects;
  }

  void take_out(const VectorXd& board_scores) {
    if (board_scores.size() == 0) return;
    board_scores_ = board_scores;
    const MatrixXcd before = std::exchange(
        measured_, columns_of(data_.boards.taken_from(data_.network, board_scores_).s, data_.ports));
    boards_have_moved_ = (measured_ - before).norm() > Settling::kBoardsMove * measured_.norm();
  }

  /// Fits the scores at the lowest `points` frequencies, and returns the boards' errors that go with them.
  /// Those are linear about the present ones, and so are eliminated (variable projection; Golub and Pereyra
  /// 1973).
  VectorXd fit_at(const VectorXd& errors, Index points, VectorXd& scores) {
    const Misfit plain = weighted(errors.cwiseMax(data_.boards.as_noise(points)), points);
    const Index count = data_.boards.size();
    if (count == 0) {
      minimise(plain, scores);
      return {};
    }
    const Response fitted = data_.network_of(model_.at(scores));
    board_effects_.resize(count);
    for (Index j = 0; j < count; ++j)
      board_effects_[j] = columns_of(data_.boards.effect_on(fitted, VectorXd::Unit(count, j)).s, data_.ports);
    const MatrixXd effects = of_boards(plain);
    const Eigen::LLT<MatrixXd> normal(effects.transpose() * effects + MatrixXd::Identity(count, count));
    const auto projected = [&](const VectorXd& residuals) {
      const VectorXd found = -normal.solve(effects.transpose() * residuals);
      return VectorXd((VectorXd(residuals.size() + count) << residuals + effects * found, found).finished());
    };
    const VectorXd taken_out = effects * board_scores_;
    const Misfit misfit{[&](const MatrixXcd& model) { return projected(plain(model) - taken_out); },
                        [&](const MatrixXcd& change) { return projected(plain.of_change(change)); }};
    minimise(misfit, scores);
    return misfit(model_.at(scores)).tail(count);
  }

  /// Returns what the data alone say, by Laplace's approximation about the fit. `around` holds the cables
  /// that the linearisation must serve.
  Observation observe(const VectorXd& errors, const VectorXd& scores, const Gaussian& around) {
    const Misfit misfit = weighted(errors, measured_.rows());
    const MatrixXd effects = of_boards(misfit);
    const LinearInverse inverse(model_.jacobian_of(misfit, scores), effects);
    const MatrixXd& from_residuals = inverse.to_values;
    const Index count = from_residuals.rows();
    Observation observation{
        inverse.directions,
        inverse.directions * scores - from_residuals * (misfit(model_.at(scores)) - effects * board_scores_),
        inverse.noise,
        {},
        inverse.by_boards};
    // The field solver is not so exact that any direction is known to less than this share of a spread.
    constexpr double kSharpest = 1e-3;
    observation.noise.diagonal().array() += square(kSharpest);

    data_.boards.for_each_smooth_error(data_.network_of(model_.at(scores)), [&](const MatrixXcd& effect) {
      observation.by_boards.conservativeResize(Eigen::NoChange, observation.by_boards.cols() + 1);
      observation.by_boards.rightCols(1) = from_residuals * misfit.of_change(effect);
    });

    const MatrixXcd residuals = model_.at(scores) - measured_;
    observation.shared_noise.setZero(count, count);
    for (Index p = 0; p < residuals.cols(); ++p) {
      const auto own = from_residuals.middleCols(2 * p * residuals.rows(), 2 * residuals.rows());
      const double smooth_share =
          (1 - 1 / autocorrelation_time(residuals.col(p))) * std::min(square(errors[p] / kLeastError), 1.0);
      observation.shared_noise += smooth_share * own.lazyProduct(own.transpose());
    }

    observation.by_squares = from_residuals * model_.squares(misfit, scores);
    // The mean shift is taken out, since it would not average away over the reels, and its size counts as
    // noise.
    const MatrixXd shifts = from_residuals * model_.bending(misfit, scores, around);
    observation.values -= shifts.rowwise().mean();
    observation.noise += shifts * shifts.transpose() / static_cast<double>(shifts.cols());
    return observation;
  }

  const Unknowns& unknowns_;
  const ReelData& data_;
  MatrixXcd measured_;  ///< The data without the boards' errors, as far as those are found.
  VectorXd board_scores_;
  std::vector<MatrixXcd> board_effects_;
  bool boards_have_moved_ = false;
  const Gaussian& prior_;
  std::optional<double> stated_noise_;
  ReelModel model_;
  MatrixXd whitening_;
};

}  // namespace

ReelFit fit_reel(const Unknowns& unknowns, const ReelData& data, const Gaussian& prior, const Gaussian& start,
                 std::optional<double> noise) {
  return ReelFitter(unknowns, data, prior, noise).fit(start);
}

}  // namespace twinyield
