#include "network/boards/residue.h"

#include "network/boards/echoes.h"
#include "network/cascade.h"
#include "network/mode_blocks.h"

namespace twinyield {
namespace {

/// The cable's own echo starts so many periods of the highest frequency before the time 0.
constexpr double kClearOfCable = 3;
/// A residue below this RMS is mostly the error of finding it.
constexpr double kFaintestResidue = 7e-4;

bool resolves_early_times(const Response& bare, double span) {
  const std::vector<double>& at = bare.frequencies;
  double widest = at.front() / 4;
  for (size_t f = 1; f < at.size(); ++f) widest = std::max(widest, at[f] - at[f - 1]);
  // A delay that the steps alias may seem short. Its far echo is then aliased alike, and stays after the time
  // 0.
  const double delay = delay_of(bare, 1, 0);
  return delay > 0 && (2.2 * delay + span) * widest < 1;
}

}  // namespace

Residue::Residue(const Response& bare, const Boards::Pair& boards) {
  constexpr double kMostImpulses = 1000;
  const std::vector<double>& at = bare.frequencies;
  const double period = 1 / at.back();
  const double round_trip = 2 * std::max(delay_of(boards[0], 1, 0), delay_of(boards[1], 1, 0));
  const double before_boards = -1.1 * round_trip - 4 * period;
  const double first = 1.5 * before_boards - 8 * period, last = 12 * period;
  if (at.size() < 20 || round_trip < kClearOfCable * period || !resolves_early_times(bare, last - first) ||
      Echoes::count(at.back(), first, last) > kMostImpulses)
    return;
  is_resolved_ = round_trip > 3 * kClearOfCable * period;
  Echoes echoes(at, reflections_of(bare), kReflections, first, last);
  // The sweep lacks the lowest frequencies of the cable's later echoes, which shifts all the impulses alike.
  const Eigen::VectorXd quiet = echoes.gate(before_boards, period) - echoes.gate(first + 4 * period, period);
  const Eigen::RowVectorXd baseline = quiet.transpose().lazyProduct(echoes.impulses) / quiet.sum();
  echoes.impulses.rowwise() -= baseline;
  const Eigen::VectorXd gate =
      echoes.gate(-kClearOfCable * period, 0.75 * period) - echoes.gate(before_boards, period);
  const Eigen::MatrixXcd early = echoes.spectra_under(gate);
  const Eigen::RowVectorXd levels = gate.transpose().lazyProduct(echoes.impulses);
  Eigen::RowVectorXd trust(kReflections);
  for (Eigen::Index c = 0; c < kReflections; ++c) {
    const double rms = std::sqrt(early.col(c).head(early.rows() * 9 / 10).cwiseAbs2().mean());
    trust[c] = std::clamp(rms / std::hypot(kFaintestResidue, 0.2 * baseline[c] * gate.sum()) - 1, 0.0, 1.0);
    size_ = std::max(size_, rms);
  }
  Boards::Pair& parts = parts_.emplace(Boards::Pair{bare, bare});
  for (size_t i = 0; i < 2 * at.size(); ++i) {
    const size_t f = i / 2, end = i % 2;
    // The same flaw, seen from the cable. Most lie near the connector, behind the board's loss.
    const double loss = std::pow(std::abs(boards[end](f, kSdd21)), 3);
    Eigen::Matrix2cd outward, inward;
    for (const auto& [element, row, column] : kElementsOfEnd) {
      const Eigen::Index c = 3 * static_cast<Eigen::Index>(end) + element;
      const Complex echo = early(static_cast<Eigen::Index>(f), c);
      outward(row, column) = outward(column, row) = trust[c] * (echo - levels[c]);
      inward(row, column) = inward(column, row) = trust[c] * (levels[c] - loss * std::conj(echo));
    }
    const Eigen::Matrix2cd one = Eigen::Matrix2cd::Identity();
    (end == 0 ? EndBlocks{outward, one, one, inward} : EndBlocks{inward, one, one, outward})
        .store(parts[end], f);
  }
}

Response Residue::taken_from(const Response& link, double share, double doubt) const {
  if (!parts_) return link;
  Boards::Pair parts = *parts_;
  for (size_t i = 0; i < 2 * link.frequencies.size(); ++i) {
    EndBlocks own = EndBlocks::of(parts[i % 2], i / 2);
    const double near_top = std::max(10 * link.frequencies[i / 2] / link.frequencies.back() - 9, 0.0);
    const double factor = share + doubt + (doubt > 0 ? 2 * near_top : 0);
    own.s11 *= factor;
    own.s22 *= factor;
    // A flaw that loses nothing passes what it does not reflect.
    own.s21 = square_root(own.s21 + own.s22 * own.s11);
    own.s12 = own.s21.transpose();
    own.store(parts[i % 2], i / 2);
  }
  return without(parts, link);
}

}  // namespace twinyield
