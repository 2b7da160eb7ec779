#include "analyses/fitting/posterior.h"

#include <algorithm>
#include <cmath>

#include "analyses/optimiser.h"

namespace twinyield {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double kPriorSigmaOfShift = 10;
constexpr double kLargestZ = 5;
/// A correlation or a stated value is changed only where that makes the reels some twenty times as likely.
/// Many trade almost exactly against a spread, which they would otherwise narrow for no reason.
constexpr double kLogEvidence = 3;

}  // namespace

Posterior::Posterior(const Unknowns& unknowns, std::span<const Observation> reels, std::vector<Shift> shifts)
    : unknowns_(unknowns),
      reels_(reels),
      shifts_(std::move(shifts)),
      rough_means_(VectorXd::Zero(size())),
      is_held_(size()) {
  for (const Observation& reel : reels) {
    MatrixXd& design = designs_.emplace_back(reel.values.size(), coefficients() + 1);
    design.leftCols(size()) = reel.directions * unknowns.membership_for_means();
    design.middleCols(size(), board_errors()) = reel.by_boards;
    Index column = size() + board_errors();
    for (const Shift& shift : shifts_)
      design.col(column++) = shift.weights[&reel - reels.data()] * (reel.directions * shift.direction);
    design.col(column) = reel.values - reel.directions * unknowns.centres_of_symmetry();
  }
  rough_means_ = given(VectorXd::Zero(shape_size())).coefficients;
  for (Index i = 0; i < shape_size(); ++i)
    is_free_.push_back(i < size() && unknowns.has_spread_to_learn(i) && reels.size() >= kFewestForSpreads);
}

double Posterior::correlation(Index twin, double shift) const {
  const auto [first, second] = unknowns_.twins()[twin];
  const double assumed = unknowns_.assumed().covariance(first, second);
  return shift == 0 ? assumed
                    : std::tanh(std::clamp(std::atanh(std::clamp(assumed, -0.99, 0.99)) + shift, -kLargestZ,
                                           kLargestZ));
}

Gaussian Posterior::plant_at(const VectorXd& shape, const VectorXd& coefficients) const {
  const VectorXd spreads = unknowns_.membership() * shape.head(size()).array().exp().matrix();
  MatrixXd correlations = unknowns_.assumed().covariance;
  for (Index twin = 0; twin < shape_size() - size(); ++twin) {
    const auto [first, second] = unknowns_.twins()[twin];
    correlations(first, second) = correlations(second, first) = correlation(twin, shape[size() + twin]);
  }
  return {unknowns_.membership() * coefficients.head(size()),
          correlations.cwiseProduct(spreads * spreads.transpose())};
}

Gaussian Posterior::process_at(const VectorXd& shape, const VectorXd& coefficients) const {
  Gaussian process = plant_at(shape, coefficients);
  const VectorXd centres =
      unknowns_.membership_for_means() * coefficients.head(size()) + unknowns_.centres_of_symmetry();
  process.covariance.diagonal() += (process.mean - centres).cwiseAbs2();
  process.mean = centres;
  return process;
}

Posterior::Given Posterior::given(const VectorXd& shape) const {
  const MatrixXd covariance = process_at(shape, rough_means_).covariance;
  const Index count = coefficients();
  // The Gram matrix of the whitened design and the whitened values, which come last.
  MatrixXd gram = MatrixXd::Zero(count + 1, count + 1);
  double log_density = -shape.tail(shape_size() - size()).squaredNorm() / (2 * square(kPriorSigmaOfZ));
  for (Index i = 0; i < count; ++i) {
    gram(i, i) = i >= size() + board_errors()                     ? 1 / square(kPriorSigmaOfShift)
                 : i >= size()                                    ? 1
                 : unknowns_.has_mean_to_learn(i) && !is_held_[i] ? 1 / square(kPriorSigmaOfMean)
                                                                  : 1e20;
    log_density += std::log(gram(i, i)) / 2 -
                   (i >= size() || is_held_[i] ? 0 : square(shape[i] / kPriorSigmaOfLogSpread) / 2);
  }
  MatrixXd rows, seen, scattered;
  Eigen::LLT<MatrixXd> scatter;
  for (size_t k = 0; k < reels_.size(); ++k) {
    seen.noalias() = reels_[k].directions * covariance;
    scattered = reels_[k].noise;
    scattered.noalias() += seen * reels_[k].directions.transpose();
    scatter.compute(scattered).matrixL().solveInPlace(rows = designs_[k]);
    gram.noalias() += rows.transpose() * rows;
    log_density -= scatter.matrixLLT().diagonal().array().log().sum();
  }
  const Eigen::LLT<MatrixXd> precision(gram.topLeftCorner(count, count));
  const VectorXd pull = gram.col(count).head(count);
  const VectorXd likeliest = precision.solve(pull);
  log_density -=
      (gram(count, count) - pull.dot(likeliest)) / 2 + precision.matrixLLT().diagonal().array().log().sum();
  return {log_density, likeliest, precision};
}

Posterior::Leftovers Posterior::leftovers(const VectorXd& shape, const MatrixXd& directions) const {
  const MatrixXd covariance = process_at(shape, rough_means_).covariance;
  VectorXd without_fit(coefficients() + 1);
  without_fit << -given(shape).coefficients, 1;
  Leftovers found{MatrixXd(reels_.size(), directions.cols()), VectorXd::Zero(directions.cols())};
  for (Index k = 0; k < found.scores.rows(); ++k) {
    const Observation& reel = reels_[k];
    const MatrixXd along = reel.directions * directions;
    const MatrixXd weighted =
        MatrixXd(reel.directions * covariance * reel.directions.transpose() + reel.noise).llt().solve(along);
    const VectorXd left = designs_[k] * without_fit;
    for (Index d = 0; d < directions.cols(); ++d) {
      const double information = weighted.col(d).dot(along.col(d)) + 1e-12;
      found.scores(k, d) = weighted.col(d).dot(left) / std::sqrt(information);
      found.units[d] += information / static_cast<double>(reels_.size());
    }
  }
  found.units = found.units.cwiseSqrt().cwiseInverse();
  return found;
}

VectorXd Posterior::find_mode() {
  VectorXd mode = VectorXd::Zero(shape_size());
  for (Index i = first_stated(); i < size(); ++i) hold(i, true, mode);
  mode = climb(mode, is_free_);
  select_correlations(mode);
  for (Index i = first_stated(); i < size(); ++i) select_stated(i, mode);
  // One that was freed early may only have stood in for a later one, and so may a correlation.
  const auto freed = size() - first_stated() - std::ranges::count(is_held_, true);
  for (Index i = first_stated(); i < size() && freed > 1; ++i) {
    if (!is_held_[i]) select_stated(i, mode);
  }
  if (freed > 0) select_correlations(mode);
  return climb(mode, is_free_);
}

Gaussian Posterior::prior_of_reels(const VectorXd& mode) const {
  return reels_.size() < kFewestForSpreads ? unknowns_.holding(is_held_)
                                           : process_at(mode, given(mode).coefficients);
}

VectorXd Posterior::release(VectorXd mode) {
  for (Index i = first_stated(); i < size(); ++i) {
    if (is_held_[i]) hold(i, false, mode);
  }
  return climb(mode, is_free_);
}

void Posterior::sample(VectorXd shape, uint64_t position, Eigen::Ref<MatrixXd> draws) const {
  constexpr Index kTuningSweeps = 40;
  VectorXd steps = VectorXd::Constant(shape_size(), 0.5);
  Given now = given(shape);
  for (Index sweep = -kTuningSweeps; sweep < draws.cols(); ++sweep) {
    for (Index i = 0; i < shape_size(); ++i) {
      if (!is_free(i)) continue;
      VectorXd proposed = shape;
      proposed[i] += steps[i] * next_normal(position);
      Given there = given(proposed);
      const bool is_taken = std::log(normal_cdf(next_normal(position))) < there.log_density - now.log_density;
      if (is_taken) std::tie(shape, now) = std::pair(proposed, std::move(there));
      if (sweep < 0) steps[i] *= is_taken ? 1.25 : 0.83;
    }
    const VectorXd normal = VectorXd::NullaryExpr(coefficients(), [&] { return next_normal(position); });
    if (sweep >= 0) draws.col(sweep) << now.coefficients + now.precision.matrixU().solve(normal), shape;
  }
}

void Posterior::hold(Index i, bool is_held, VectorXd& shape) {
  is_held_[i] = is_held;
  is_free_[i] = !is_held && reels_.size() >= kFewestForSpreads;
  shape[i] = is_held ? kLeastLogSpread : 0;
}

void Posterior::select_stated(Index i, VectorXd& mode) {
  const bool was_held = is_held_[i];
  const double before = given(mode).log_density;
  VectorXd other = mode;
  hold(i, !was_held, other);
  other = climb(other, is_free_);
  if (given(other).log_density > before + (was_held ? kLogEvidence : -kLogEvidence)) {
    mode = other;
  } else {
    hold(i, was_held, other);
  }
}

void Posterior::select_correlations(VectorXd& mode) {
  for (Index z = size(); z < shape_size() && reels_.size() > kFewestForSpreads; ++z) {
    std::vector<bool> near(shape_size());
    const auto [first, second] = unknowns_.twins()[z - size()];
    for (const Index input : {first, second})
      near[unknowns_.distribution_of(unknowns_.inputs()[input]->source)] = true;
    VectorXd assumed = mode;
    assumed[z] = 0;
    if (is_free_[z]) assumed = climb(assumed, near);
    near[z] = true;
    const VectorXd learnt = climb(mode, near);
    is_free_[z] = given(learnt).log_density > given(assumed).log_density + kLogEvidence;
    mode = is_free_[z] ? learnt : assumed;
  }
}

VectorXd Posterior::climb(const VectorXd& start, const std::vector<bool>& moves) const {
  std::vector<double> low(start.begin(), start.end());
  std::vector<double> high = low;
  for (Index i = 0; i < shape_size(); ++i) {
    if (moves[i]) std::tie(low[i], high[i]) = std::pair(kLeastLogSpread, i < size() ? 4 : 6);
  }
  const auto cost = [&](const std::vector<double>& shape) {
    return -given(VectorXd::Map(shape.data(), shape_size())).log_density;
  };
  const std::vector<double> best = Minimiser{Minimiser::Method::subplex, 3e-3, 150}.minimise(
      cost, {start.begin(), start.end()}, low, high);
  return VectorXd::Map(best.data(), shape_size());
}

}  // namespace twinyield
