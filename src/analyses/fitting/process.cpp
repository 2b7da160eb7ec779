#include "analyses/fitting/process.h"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

#include "analyses/optimiser.h"

namespace twinyield {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Before any reel, a mean is known to three assumed standard deviations, and a spread to a factor of three.
constexpr double kPriorSigmaOfMean = 3;
constexpr double kPriorSigmaOfLogSpread = 1.1;
constexpr double kNormalQuantile = 1.96;

class Posterior {
 public:
  /// The means are normal once the spreads are given, and so are integrated out exactly.
  struct Given {
    double log_density;
    VectorXd means;
    Eigen::LLT<MatrixXd> precision;
  };

  Posterior(const Unknowns& unknowns, std::span<const Observation> reels)
      : unknowns_(unknowns), reels_(reels), rough_means_(VectorXd::Zero(size())) {
    rough_means_ = given(VectorXd::Zero(size())).means;
  }

  [[nodiscard]] Index size() const { return std::ssize(unknowns_.distributions()); }
  [[nodiscard]] bool mean_is_learnt(Index i) const { return unknowns_.has_mean_to_learn(i); }
  [[nodiscard]] bool spread_is_learnt(Index i) const {
    return unknowns_.has_spread_to_learn(i) && reels_.size() >= kFewestForSpreads;
  }

  /// A symmetric input is taken to scatter about its centre of symmetry, with the same mean square about that
  /// as it really has. Reels that were put on the wrong side do not change that mean square.
  [[nodiscard]] Gaussian process_at(const VectorXd& log_spreads, const VectorXd& means) const {
    const VectorXd spreads = unknowns_.membership() * log_spreads.array().exp().matrix();
    Gaussian process{unknowns_.membership_for_means() * means + unknowns_.centres_of_symmetry(),
                     unknowns_.assumed().covariance.cwiseProduct(spreads * spreads.transpose())};
    process.covariance.diagonal() += (unknowns_.membership() * means - process.mean).cwiseAbs2();
    return process;
  }

  [[nodiscard]] Given given(const VectorXd& log_spreads) const {
    const MatrixXd covariance = process_at(log_spreads, rough_means_).covariance;
    // This is the Gram matrix of the whitened design and the whitened values, which come last.
    MatrixXd gram = MatrixXd::Zero(size() + 1, size() + 1);
    for (Index i = 0; i < size(); ++i) gram(i, i) = mean_is_learnt(i) ? 1 / square(kPriorSigmaOfMean) : 1e20;
    double log_density = -log_spreads.squaredNorm() / (2 * square(kPriorSigmaOfLogSpread));
    for (const auto& [directions, values, noise] : reels_) {
      const Eigen::LLT<MatrixXd> scatter(directions * covariance * directions.transpose() + noise);
      MatrixXd rows(values.size(), size() + 1);
      rows << directions * unknowns_.membership_for_means(),
          values - directions * unknowns_.centres_of_symmetry();
      scatter.matrixL().solveInPlace(rows);
      gram += rows.transpose() * rows;
      log_density -= scatter.matrixLLT().diagonal().array().log().sum();
    }
    const Eigen::LLT<MatrixXd> precision(gram.topLeftCorner(size(), size()));
    const VectorXd pull = gram.col(size()).head(size());
    const VectorXd means = precision.solve(pull);
    log_density -=
        (gram(size(), size()) - pull.dot(means)) / 2 + precision.matrixLLT().diagonal().array().log().sum();
    return {log_density, means, precision};
  }

  [[nodiscard]] VectorXd mode() const {
    std::vector<double> low(size());
    std::vector<double> high(size());
    for (Index i = 0; i < size(); ++i) {
      if (spread_is_learnt(i)) std::tie(low[i], high[i]) = std::pair(-6, 4);
    }
    const auto cost = [&](const std::vector<double>& logs) {
      return -given(VectorXd::Map(logs.data(), size())).log_density;
    };
    const std::vector<double> best = Minimiser{Minimiser::Method::subplex, 1e-3, 150}.minimise(
        cost, std::vector<double>(size()), low, high);
    return VectorXd::Map(best.data(), size());
  }

  /// Fills each column of `draws` with the means and then the logarithms of the spreads, by the Metropolis
  /// algorithm on one spread after another. Each step is tuned at first, until about half of its proposals
  /// are taken.
  void sample(VectorXd log_spreads, uint64_t position, Eigen::Ref<MatrixXd> draws) const {
    constexpr Index kTuningSweeps = 40;
    VectorXd steps = VectorXd::Constant(size(), 0.5);
    Given now = given(log_spreads);
    for (Index sweep = -kTuningSweeps; sweep < draws.cols(); ++sweep) {
      for (Index i = 0; i < size(); ++i) {
        if (!spread_is_learnt(i)) continue;
        VectorXd proposed = log_spreads;
        proposed[i] += steps[i] * next_normal(position);
        Given there = given(proposed);
        const bool is_taken =
            std::log(normal_cdf(next_normal(position))) < there.log_density - now.log_density;
        if (is_taken) std::tie(log_spreads, now) = std::pair(proposed, std::move(there));
        if (sweep < 0) steps[i] *= is_taken ? 1.25 : 0.83;
      }
      const VectorXd normal = VectorXd::NullaryExpr(size(), [&] { return next_normal(position); });
      if (sweep >= 0) draws.col(sweep) << now.means + now.precision.matrixU().solve(normal), log_spreads;
    }
  }

 private:
  const Unknowns& unknowns_;
  std::span<const Observation> reels_;
  /// These matter only to the covariance of a symmetric input whose mean is learnt from the other wire.
  VectorXd rough_means_;
};

Estimate estimate_from(double value, VectorXd draws, double prior_sigma, bool is_learnt) {
  if (!is_learnt) return {0, {0, 0}, false};
  std::sort(draws.begin(), draws.end());
  const Index tail = draws.size() / 40;
  const std::array interval{std::min(draws[tail], value), std::max(draws[draws.size() - 1 - tail], value)};
  return {value, interval, interval[1] - interval[0] < kNormalQuantile * prior_sigma};
}

}  // namespace

Gaussian likeliest_process(const Unknowns& unknowns, std::span<const Observation> reels) {
  const Posterior posterior(unknowns, reels);
  const VectorXd mode = posterior.mode();
  return posterior.process_at(mode, posterior.given(mode).means);
}

Process estimate_process(const Unknowns& unknowns, std::span<const Observation> reels,
                         const ForEach& for_each) {
  constexpr Index kChains = 4;
  constexpr Index kSweeps = 500;
  const Posterior posterior(unknowns, reels);
  const Index size = posterior.size();
  const VectorXd mode = posterior.mode();
  const VectorXd means = posterior.given(mode).means;
  MatrixXd draws(2 * size, kChains * kSweeps);
  for_each(kChains, [&](size_t chain) {
    posterior.sample(mode, uint64_t{chain} << 32,
                     draws.middleCols(static_cast<Index>(chain) * kSweeps, kSweeps));
  });

  const MatrixXd scatter = unknowns.membership_for_means() * (draws.topRows(size).colwise() - means);
  Process process{{},
                  {},
                  posterior.process_at(mode, means),
                  scatter * scatter.transpose() / static_cast<double>(draws.cols())};
  for (Index i = 0; i < size; ++i) {
    process.means.push_back(
        estimate_from(means[i], draws.row(i), kPriorSigmaOfMean, posterior.mean_is_learnt(i)));
    const Estimate logs =
        estimate_from(mode[i], draws.row(size + i), kPriorSigmaOfLogSpread, posterior.spread_is_learnt(i));
    process.spreads.push_back(
        {std::exp(logs.value), {std::exp(logs.interval[0]), std::exp(logs.interval[1])}, logs.is_determined});
  }
  return process;
}

}  // namespace twinyield
