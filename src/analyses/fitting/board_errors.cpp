#include "analyses/fitting/board_errors.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>
#include "analyses/fitting/reel_data.h"
#include "network/mode_blocks.h"
#include "text/quantity.h"

namespace twinyield {
namespace {

/// The skews, the delays and the pads are each end's own.
enum BoardError : uint8_t {
  kSkew1,
  kSkew2,
  kDelay1,
  kDelay2,
  kPad1,
  kPad2,
  kDifferentialStep,
  kCommonStep,
  kUnbalancedStep,
  kMetalLoss,
  kDielectricLoss,
  kModeDelay,
  kBoardErrors
};

// These standard deviations are those of boards from one panel. Where the reels show more, they overrule
// them.
constexpr double kSkewOfBoard = 0.05e-12;
constexpr double kDelayOfBoard = 2e-12;  ///< Also that of a solder joint, some 0.3 mm from its place.
constexpr double kStepOfBoard = 0.002;
constexpr double kPadOfBoard = 0.1e-12;  ///< Half the time constant of a capacitance at 50 ohm, here of 4 fF.
constexpr double kShareOfBoardLoss = 0.05;
constexpr double kShareOfBoardDelay = 0.001;  ///< Between the two modes.

constexpr double kSmoothError = 3e-4;

Response effect_of(const Response& link, const std::function<EndError(double frequency, int end)>& error_at) {
  using Eigen::Matrix2cd;
  Response effect = link;
  for (size_t f = 0; f < link.frequencies.size(); ++f) {
    const std::array errors{error_at(link.frequencies[f], 0), error_at(link.frequencies[f], 1)};
    const std::array s{std::array{block_of_modes(link, f, 0, 0), block_of_modes(link, f, 0, 1)},
                       std::array{block_of_modes(link, f, 1, 0), block_of_modes(link, f, 1, 1)}};
    const auto change = [&](int to, int from) {
      Matrix2cd sum = errors[to].passing * s[to][from] + s[to][from] * errors[from].passing;
      for (const int end : {0, 1}) sum += Matrix2cd(s[to][end] * errors[end].inward) * s[end][from];
      return to == from ? Matrix2cd(sum + errors[to].outward) : sum;
    };
    const Matrix2cd through = change(1, 0);
    EndBlocks{change(0, 0), through.transpose(), through, change(1, 1)}.store(effect, f);
  }
  return effect;
}

}  // namespace

BoardErrors::BoardErrors(std::span<const Response> boards, std::optional<double> doubt)
    : size_(kBoardErrors),
      step_(doubt ? std::hypot(kStepOfBoard, *doubt) : 0),
      smooth_(doubt ? std::hypot(kSmoothError, *doubt / 3) : 0),
      are_taken_out_(doubt),
      has_modes_(boards[0].ports == 4) {
  for (const Response& board : boards) {
    const TraceLoss loss(board, 0);
    metal_ += loss.metal / std::sqrt(loss.highest) / 2;
    dielectric_ += loss.dielectric / loss.highest / 2;
    delay_ += std::max(delay_of(board, 1, 0), 0.0) / 2;
    // Over the band, the echoes from further in average away.
    for (size_t f = 0; f < board.frequencies.size() && &board < boards.data() + 2; ++f)
      traces_.diagonal() += block_of_modes(board, f, 1, 1).diagonal().real() /
                            static_cast<double>(2 * board.frequencies.size());
  }
}

EndError BoardErrors::error_at(double frequency, int end, const Eigen::VectorXd& scores) const {
  using Eigen::Matrix2cd;
  const Complex turn(0, -kTwoPi * frequency);
  // A fixture that is still in the link lies between these errors and the cable, so only its path can be
  // told.
  const Complex pad = are_taken_out_ ? turn * kPadOfBoard * scores[kPad1 + end] : 0;
  const Complex longer = are_taken_out_ ? turn * kDelayOfBoard * scores[kDelay1 + end] : 0;
  const Complex both =
      longer - kShareOfBoardLoss * (scores[kMetalLoss] * metal_ * std::sqrt(frequency) * Complex(1, 1) +
                                    scores[kDielectricLoss] * dielectric_ * frequency);
  const double pair = has_modes_ ? 1 : 0;
  const double unbalanced = pair * step_ * scores[kUnbalancedStep] / 2;
  const Complex skew = pair * turn * kSkewOfBoard / 2.0 * scores[kSkew1 + end];
  const Complex apart = pair * turn * kShareOfBoardDelay / 2.0 * delay_ * scores[kModeDelay];
  const Matrix2cd step{{step_ * scores[kDifferentialStep], unbalanced},
                       {unbalanced, step_ * scores[kCommonStep]}};
  const Matrix2cd padded{{pad, 0}, {0, pad}};
  return {padded + step, padded - step, Matrix2cd{{both + apart, skew}, {skew, both - apart}}, longer};
}

Response BoardErrors::effect_on(const Response& link, const Eigen::VectorXd& scores) const {
  return effect_of(link, [&](double frequency, int end) {
    EndError error = error_at(frequency, end, scores);
    for (Eigen::Matrix2cd* reflection : {&error.outward, &error.inward})
      *reflection -= 2.0 * error.more_trace * traces_;
    return error;
  });
}

Response BoardErrors::taken_from(const Response& link, const Eigen::VectorXd& scores) const {
  using Eigen::Matrix2cd;
  Boards::Pair errors{link, link};
  for (size_t i = 0; i < 2 * link.frequencies.size(); ++i) {
    const auto [outward, inward, passing, more_trace] =
        error_at(link.frequencies[i / 2], static_cast<int>(i % 2), scores);
    // Without its mean, a symmetric matrix has a multiple of the identity for its square.
    const Matrix2cd rest = passing - passing.trace() / 2.0 * Matrix2cd::Identity();
    const Complex angle = std::sqrt(rest(0, 0) * rest(0, 0) + rest(0, 1) * rest(0, 1)) + 1e-30;
    const Matrix2cd path = std::exp(passing.trace() / 2.0) *
                           (std::cosh(angle) * Matrix2cd::Identity() + std::sinh(angle) / angle * rest);
    // The reflections lie on the cable's side of the path.
    const Matrix2cd of_trace = (1.0 - std::exp(2.0 * more_trace)) * traces_;
    const Matrix2cd seen = Matrix2cd(path * outward) * path + of_trace;
    (i % 2 == 0 ? EndBlocks{seen, path, path, inward + of_trace}
                : EndBlocks{inward + of_trace, path, path, seen})
        .store(errors[i % 2], i / 2);
  }
  return without(errors, link);
}

Eigen::VectorXd BoardErrors::first_scores(const Response& measured, const Response& model) const {
  constexpr double kFurthest = 15;
  const double step = 0.02 / measured.frequencies.back() / kDelayOfBoard;
  Eigen::VectorXd scores = Eigen::VectorXd::Zero(size_);
  for (size_t end = 0; end < 2 && are_taken_out_; ++end) {
    // Over the band, the echo from the far end averages away.
    Eigen::Vector2cd near = Eigen::Vector2cd::Zero();
    for (size_t f = 0; f < model.frequencies.size(); ++f)
      near += block_of_modes(model, f, end, end).diagonal();
    near = near / static_cast<double>(model.frequencies.size()) - traces_.diagonal();
    std::vector<double> matches(2 * static_cast<size_t>(std::min(kFurthest / step, 200.0)) + 1);
    const auto score_at = [&](size_t i) {
      return (static_cast<double>(i) - static_cast<double>(matches.size() - 1) / 2) * step;
    };
    for (size_t f = 0; f < model.frequencies.size(); ++f) {
      const double angle = 2 * kTwoPi * model.frequencies[f] * kDelayOfBoard;
      const Complex turn = std::polar(1.0, angle * step);
      Complex echo = near.dot((block_of_modes(measured, f, end, end) - traces_).diagonal()) *
                     std::polar(1.0, angle * score_at(0));
      for (double& match : matches)
        match += std::exchange(echo, echo * turn).real() / static_cast<double>(model.frequencies.size());
    }
    const auto best = static_cast<size_t>(std::ranges::max_element(matches) - matches.begin());
    if (matches[best] - matches[matches.size() / 2] > square(kStepOfBoard))
      scores[static_cast<Eigen::Index>(kDelay1 + end)] = score_at(best);
  }
  return scores;
}

void BoardErrors::for_each_smooth_error(const Response& link,
                                        const std::function<void(const Eigen::MatrixXcd&)>& use) const {
  using Eigen::Matrix2cd;
  constexpr int kTerms = 4;
  // The skin effect makes the errors change fastest at low frequencies.
  const Eigen::VectorXd roots =
      (Eigen::VectorXd::Map(link.frequencies.data(), std::ssize(link.frequencies)) / link.frequencies.back())
          .cwiseSqrt();
  const Matrix2cd none = Matrix2cd::Zero();
  for (const Matrix2cd& modes :
       {Matrix2cd{{1, 0}, {0, 0}}, Matrix2cd{{0, 0}, {0, 1}}, Matrix2cd{{0, 0.3}, {0.3, 0}}}) {
    for (const EndError& error :
         {EndError{modes, none, none}, {none, modes, none}, {none, none, modes / 3}}) {
      if (smooth_ == 0) return;
      const Eigen::MatrixXcd effect =
          columns_of(effect_of(link, [&](double /*frequency*/, int /*end*/) { return error; }).s, link.ports);
      for (int term = 0; term < kTerms; ++term) {
        const Eigen::MatrixXcd own =
            (smooth_ * (kPi * term * roots.array()).cos()).matrix().asDiagonal() * effect;
        use(own);
        use(own * Complex(0, 1));
      }
    }
  }
}

Eigen::VectorXd BoardErrors::without_delays(Eigen::VectorXd scores) {
  scores[kDelay1] = scores[kDelay2] = scores[kModeDelay] = 0;
  return scores;
}

std::string BoardErrors::unknown_skew(const Eigen::VectorXd& scores) {
  if (scores.size() == 0 || scores.head(2).cwiseAbs().maxCoeff() < 1) return "";
  const auto skew = [&](BoardError error) {
    return format_quantity(kSkewOfBoard * scores[error], Dimension::time, 2);
  };
  return fmt::format(
      "the reels share a skew of {} at end 1 and {} at end 2 that the boards' file lacks; measure the boards "
      "again",
      skew(kSkew1), skew(kSkew2));
}

}  // namespace twinyield
