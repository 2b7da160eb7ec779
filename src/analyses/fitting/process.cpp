#include "analyses/fitting/process.h"

#include <algorithm>
#include <cmath>

namespace twinyield {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

constexpr double kNormalQuantile = 1.96;

/// Returns a square root of the covariance by which an error that all the reels share may move the means.
MatrixXd shared_error(const Unknowns& unknowns, std::span<const Observation> reels) {
  const MatrixXd averaging = unknowns.membership_for_means().transpose().array().colwise() /
                             unknowns.membership_for_means().colwise().sum().transpose().array().max(1);
  MatrixXd covariance = 1e-20 * MatrixXd::Identity(averaging.rows(), averaging.rows());
  for (const auto& [directions, values, noise, shared_noise, by_boards, by_squares] : reels) {
    // This is the gain under the means' own prior.
    const MatrixXd wide = directions * directions.transpose() + noise / square(kPriorSigmaOfMean);
    const MatrixXd gain = averaging * wide.llt().solve(directions).transpose();
    covariance += gain * shared_noise * gain.transpose() / static_cast<double>(reels.size());
  }
  covariance.diagonal() *= 1 + 1e-9;
  return covariance.llt().matrixL();
}

Estimate estimate_from(double value, VectorXd draws, double prior_sigma, bool is_learnt) {
  if (!is_learnt) return {0, {0, 0}, false};
  std::sort(draws.begin(), draws.end());
  const Index tail = draws.size() / 40;
  const std::array interval{std::min(draws[tail], value), std::max(draws[draws.size() - 1 - tail], value)};
  return {value, interval, interval[1] - interval[0] < kNormalQuantile * prior_sigma};
}

}  // namespace

Gaussian likeliest_process(const Unknowns& unknowns, std::span<const Observation> reels) {
  Posterior posterior(unknowns, reels, {});
  return posterior.prior_of_reels(posterior.find_mode());
}

Process estimate_process(const Unknowns& unknowns, std::span<const Observation> reels,
                         const std::vector<Shift>& shifts, const ForEach& for_each) {
  constexpr Index kChains = 4;
  constexpr Index kSweeps = 250;
  Posterior posterior(unknowns, reels, shifts);
  const Index size = posterior.size();
  const VectorXd mode = posterior.find_mode();
  const Index count = posterior.coefficients();
  const VectorXd means = posterior.given(mode).coefficients;
  const auto state_at = [&](const VectorXd& shape, const VectorXd& coefficients) {
    return PlantState{posterior.plant_at(shape, coefficients), posterior.process_at(shape, coefficients),
                      coefficients.segment(size, posterior.board_errors()),
                      coefficients.tail(std::ssize(shifts))};
  };
  Process process{.is_held = posterior.held(), .likeliest = state_at(mode, means)};
  process.likeliest.of_reels = posterior.prior_of_reels(mode);
  const VectorXd start = posterior.release(mode);
  MatrixXd draws(count + posterior.shape_size(), kChains * kSweeps);
  for_each(kChains, [&](size_t chain) {
    posterior.sample(start, uint64_t{chain} << 32,
                     draws.middleCols(static_cast<Index>(chain) * kSweeps, kSweeps));
  });

  uint64_t position = uint64_t{kChains} << 32;
  draws.topRows(size) +=
      shared_error(unknowns, reels) *
      MatrixXd(MatrixXd::NullaryExpr(size, draws.cols(), [&] { return next_normal(position); }));
  for (Index i = 0; i < size; ++i) {
    process.means.push_back(
        estimate_from(means[i], draws.row(i), kPriorSigmaOfMean, unknowns.has_mean_to_learn(i)));
    const Estimate logs =
        estimate_from(mode[i], draws.row(count + i), kPriorSigmaOfLogSpread, posterior.is_free(i));
    process.spreads.push_back(
        {std::exp(logs.value), {std::exp(logs.interval[0]), std::exp(logs.interval[1])}, logs.is_determined});
  }
  for (Index z = size; z < posterior.shape_size(); ++z) {
    const Estimate shift = estimate_from(mode[z], draws.row(count + z), kPriorSigmaOfZ, posterior.is_free(z));
    const auto at = [&](double value) { return posterior.correlation(z - size, value); };
    process.between_wires.push_back(
        {at(shift.value), {at(shift.interval[0]), at(shift.interval[1])}, posterior.is_free(z)});
  }
  for (Index i = count - std::ssize(shifts); i < count; ++i)
    process.shifts.push_back(estimate_from(means[i], draws.row(i), HUGE_VAL, true));
  constexpr Index kThinning = 10;
  for (Index k = 0; k < draws.cols(); k += kThinning) {
    PlantState& state = process.likely.emplace_back(
        state_at(draws.col(k).tail(posterior.shape_size()), draws.col(k).head(count)));
    if (reels.size() < kFewestForSpreads) state.of_reels = unknowns.assumed();
  }
  return process;
}

}  // namespace twinyield
