#include "analyses/fitting/board_errors.h"

#include <fmt/format.h>

#include "analyses/fitting/reel_data.h"
#include "network/mode_blocks.h"
#include "text/quantity.h"

namespace twinyield {
namespace {

/// The skews and the pads are each end's own.
enum BoardError : uint8_t {
  kSkew1,
  kSkew2,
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
constexpr double kStepOfBoard = 0.002;
constexpr double kPadOfBoard = 0.1e-12;  ///< Half the time constant of a capacitance at 50 ohm, here of 4 fF.
constexpr double kShareOfBoardLoss = 0.05;
constexpr double kShareOfBoardDelay = 0.001;  ///< Between the two modes.

constexpr double kSmoothError = 3e-4;

/// An end's error reflects outwards and inwards, and changes what passes.
struct EndError {
  Eigen::Matrix2cd outward, inward, passing;
};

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

BoardErrors::BoardErrors(std::span<const Response* const> boards, std::optional<double> doubt)
    : size_(kBoardErrors),
      step_(doubt ? std::hypot(kStepOfBoard, *doubt) : 0),
      pad_(doubt ? kPadOfBoard : 0),
      smooth_(doubt ? std::hypot(kSmoothError, *doubt / 3) : 0) {
  for (const Response* board : boards) {
    const TraceLoss loss(*board, 0);
    metal_ += loss.metal / std::sqrt(loss.highest) / 2;
    dielectric_ += loss.dielectric / loss.highest / 2;
    delay_ += std::max(delay_of(*board, 1, 0), 0.0) / 2;
  }
}

Response BoardErrors::effect_on(const Response& link, const Eigen::VectorXd& scores) const {
  using Eigen::Matrix2cd;
  const double pair = link.ports == 4 ? 1 : 0;
  const Matrix2cd one = Matrix2cd::Identity();
  const Matrix2cd across{{0, pair}, {pair, 0}};
  const Matrix2cd apart{{pair, 0}, {0, -pair}};
  const Matrix2cd step = step_ * (Matrix2cd{{scores[kDifferentialStep], 0}, {0, scores[kCommonStep]}} +
                                  scores[kUnbalancedStep] / 2 * across);
  return effect_of(link, [&](double frequency, int end) {
    const Complex turn(0, -kTwoPi * frequency);
    const Complex loss =
        kShareOfBoardLoss * (scores[kMetalLoss] * metal_ * std::sqrt(frequency) * Complex(1, 1) +
                             scores[kDielectricLoss] * dielectric_ * frequency);
    const Matrix2cd pad = turn * pad_ * scores[kPad1 + end] * one;
    const Matrix2cd delays = kSkewOfBoard / 2 * scores[kSkew1 + end] * across +
                             kShareOfBoardDelay / 2 * delay_ * scores[kModeDelay] * apart;
    return EndError{pad + step, pad - step, turn * delays - loss * one};
  });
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
