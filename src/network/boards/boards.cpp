#include "network/boards/boards.h"

#include <fmt/format.h>

#include <cmath>
#include <numeric>

#include "network/boards/residue.h"
#include "network/cascade.h"
#include "network/mode_blocks.h"
#include "network/quality.h"
#include "text/quantity.h"
#include "text/text.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

constexpr size_t kFewestBoardPoints = 3;
/// Beyond this, a correction to first order does not hold.
constexpr double kLargestResidue = 0.1;
/// The share of a file's residue that its correction may miss.
constexpr double kDoubtOfResidue = 0.25;

/// Returns the frequencies of a sweep that the boards can serve. A board that is short against the wavelength
/// changes little on the way to 0 Hz.
std::vector<size_t> points_served(const Response& board, std::span<const double> sweep) {
  constexpr double kShort = 0.05;
  const bool reaches_dc = board.frequencies.front() * delay_of(board, 1, 0) < kShort;
  std::vector<size_t> points;
  for (size_t f = 0; f < sweep.size(); ++f) {
    if (reaches(board, sweep[f]) || (reaches_dc && sweep[f] < board.frequencies.front())) points.push_back(f);
  }
  return points;
}

/// Throws an InputError if the board's echoes turn too far between its points to be interpolated.
Response at_sweep(const Response& board, const std::vector<double>& sweep) {
  constexpr double kWidestTurn = 1.0 / 12;
  const std::vector<double>& own = board.frequencies;
  const double needed = kWidestTurn / std::max(delay_of(board, 1, 0), 1e-15);
  std::vector<size_t> same;
  for (const double frequency : sweep) {
    const auto above = std::ranges::lower_bound(own, frequency * (1 - kSameFrequency));
    if (above == own.end()) continue;
    if (*above <= frequency * (1 + kSameFrequency)) {
      same.push_back(above - own.begin());
    } else if (above != own.begin() && *above - *(above - 1) > needed) {
      throw InputError(
          fmt::format("the boards have other frequencies, in steps too wide to interpolate; measure them "
                      "with this file's "
                      "sweep, or in steps of {} or less",
                      hertz(needed, 2)));
    }
  }
  return same.size() == sweep.size() ? at_points(board, same) : interpolate_from_dc(board, sweep);
}

bool is_finite(const Response& network) {
  return std::ranges::all_of(network.s, [](Complex s) { return std::isfinite(std::norm(s)); });
}

}  // namespace

void Boards::end_where(const std::vector<bool>& fails, const std::string& cause) {
  size_t end = 0;
  const auto is_stray = [&](size_t f) {
    return f + 1 == fails.size() || (!fails[f + 1] && (f + 2 == fails.size() || !fails[f + 2]));
  };
  while (end < fails.size() && (!fails[end] || is_stray(end))) ++end;
  if (end == fails.size()) return;
  why_no_higher = fmt::format("from {} on, {}", hertz(frequencies()[end]), cause);
  if (end < kFewestBoardPoints) throw InputError(why_no_higher);
  std::vector<size_t> kept(end);
  std::iota(kept.begin(), kept.end(), 0);
  for (Response& board : known) board = at_points(board, kept);
  for (Pair& pair : alternatives) {
    for (Response& board : pair) board = at_points(board, kept);
  }
}

void Boards::end_where_unusable() {
  // IEEE 370 allows a 2x-thru 15 dB. Beyond 20 dB, the two boards raise the analyzer's errors tenfold.
  constexpr double kWeakest = 0.3;
  constexpr double kLargestGain = 1.03;
  for (const Response& board : known) {
    std::vector<bool> fails;
    for (size_t f = 0; f < frequencies().size(); ++f) {
      const double passed =
          board.ports == 2
              ? std::norm(board(f, kSdd21))
              : std::abs(board(f, kSdd21) * board(f, kScc21) - board(f, kScd21) * board(f, kSdc21));
      fails.push_back(!(passed > square(kWeakest)));
    }
    end_where(fails, "a board loses over 10 dB");
    fails.clear();
    for (const double gain : largest_gains(board)) fails.push_back(!(gain < kLargestGain));
    end_where(fails, "a board would give out more than it takes in");
  }
}

Boards known_boards(const Response& near, const Response& far) {
  const std::vector<size_t> points = points_served(far, near.frequencies);
  if (points.size() < kFewestBoardPoints) throw InputError("the boards have too few frequencies in common");
  const Response first = at_points(near, points);
  Boards boards{{first, seen_from(1, at_sweep(far, first.frequencies))}};
  boards.end_where_unusable();
  return boards;
}

// A board has its connector at one end only. Two of them back to back reflect alike from both ends.
bool may_be_two_boards(const Response& mixed, const std::string& name) {
  constexpr double kFaint = 0.01, kAlike = 0.35;
  double reflected = 0, differing = 0;
  for (size_t f = 0; f < mixed.frequencies.size(); ++f) {
    reflected += std::norm(mixed(f, 0, 0));
    differing += std::norm(mixed(f, 0, 0) - mixed(f, 1, 1));
  }
  return lower_case(std::filesystem::path(name).filename().string()).find("thru") != std::string::npos ||
         (reflected > square(kFaint) * static_cast<double>(mixed.frequencies.size()) &&
          differing < square(kAlike) * reflected);
}

Response without(const Boards::Pair& boards, const Response& link) {
  return cascade(cascade(inverse_of(boards[0]), link), inverse_of(boards[1]));
}

Response without_more_board(const MeasuredLine& line, double delay) {
  const Response& board = line.board_path;
  const double share = std::clamp(delay / std::max(2 * delay_of(board, 1, 0), 1e-15), -1.0, 2.0);
  Response more = board;
  for (size_t f = 0; f < board.frequencies.size(); ++f) {
    const Eigen::Matrix2cd own = block_of_modes(board, f, 1, 0);
    const Complex across = share * own(1, 0) / own(0, 0);
    const Eigen::Matrix2cd path =
        std::pow(std::abs(own(0, 0)), share) * Eigen::Matrix2cd{{1, across}, {across, 1}};
    EndBlocks{Eigen::Matrix2cd::Zero(), path, path, Eigen::Matrix2cd::Zero()}.store(more, f);
  }
  return without({more, more}, line.mixed);
}

void take_out(const Boards& boards, MeasuredLine& line) {
  const std::vector<double>& swept = line.mixed.frequencies;
  const std::vector<size_t> points = points_served(boards.known[0], swept);
  if (points.size() < std::min(kFewestBoardPoints, swept.size()) || points.empty()) {
    throw InputError(fmt::format("it runs from {} to {}, and the boards are known from {} to {}",
                                 hertz(swept.front()), hertz(swept.back()),
                                 hertz(boards.frequencies().front()), hertz(boards.frequencies().back())));
  }
  if (points.size() < swept.size()) {
    const bool ends_early = points.back() + 1 < swept.size() && !boards.why_no_higher.empty();
    line.cut = {swept.front(), swept.back(),
                ends_early
                    ? "the boards cannot be taken out: " + boards.why_no_higher
                    : fmt::format("the boards are known only from {} to {}",
                                  hertz(boards.frequencies().front()), hertz(boards.frequencies().back()))};
  }
  const Response measured = at_points(line.mixed, points);
  const auto on_sweep = [&](const Boards::Pair& pair) {
    return Boards::Pair{at_sweep(pair[0], measured.frequencies), at_sweep(pair[1], measured.frequencies)};
  };
  const auto without_pair = [&](const Boards::Pair& pair) {
    Response cable = without(pair, measured);
    if (!is_finite(cable)) throw InputError("the boards let nothing through at one of its frequencies");
    cable.frequencies = measured.frequencies;
    return cable;
  };
  const Boards::Pair known = on_sweep(boards.known);
  const Response rough = without_pair(known);
  const Residue residue(rough, known);
  const double share = residue.is_resolved() ? 1 : 0;
  const double doubt = residue.is_resolved() ? kDoubtOfResidue : 1.5;
  line.board_doubt = doubt * residue.size();
  if (!(residue.size() < kLargestResidue)) {
    throw InputError(
        fmt::format("its boards are not those that are taken out, as their reflections differ by {:.3f}; "
                    "check the boards' file, and that this one was measured through them",
                    residue.size()));
  }
  line.board_path = known[0];
  line.mixed = residue.taken_from(rough, share);
  line.alternatives.push_back(residue.taken_from(rough, share, doubt));
  for (const Boards::Pair& pair : boards.alternatives)
    line.alternatives.push_back(residue.taken_from(without_pair(on_sweep(pair)), share));
  // Each element of the bare cable rests on all of the file's.
  line.blank_traces.assign(line.blank_traces.size(), line.any_blank_trace());
}

}  // namespace twinyield
