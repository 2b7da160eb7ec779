// The test boards at the two ends of a measured cable, and how they are taken out.
#pragma once

#include "network/measured_line.h"

namespace twinyield {

struct Boards {
  /// The board at each end of the cable, in mixed mode. The ends of each run the way that the cable's do.
  using Pair = std::array<Response, 2>;

  Pair known;
  /// Other boards that the data allow as well. How they differ is the uncertainty of `known`.
  std::vector<Pair> alternatives = {};
  std::string why_no_higher = {};  ///< Why they end below the band of their file, if they do.

  [[nodiscard]] const std::vector<double>& frequencies() const { return known[0].frequencies; }
  /// Keeps the frequencies below the first at which a board is active, or lets too little through to be
  /// undone.
  void end_where_unusable();
  /// Keeps the frequencies below the first at which `fails`, but for a stray point. Throws an InputError with
  /// `cause` if too few are left.
  void end_where(const std::vector<bool>& fails, const std::string& cause);
};

/// Splits a 2x-thru by the method of IEEE Std 370-2020, and keeps the band in which the split holds. Throws
/// an InputError if there is none.
Boards split_thru(const Response& thru);

/// Each board has its end 1 at the instrument. Throws an InputError if they cannot be undone.
Boards known_boards(const Response& near, const Response& far);

/// Says whether a file that was given as one board seems to be a 2x-thru, by its data or its name.
bool may_be_two_boards(const Response& mixed, const std::string& name);

/// Returns a link without boards that have its frequencies.
Response without(const Boards::Pair& boards, const Response& link);

/// Returns a line as it would be if `delay` of its own were still the boards', with their loss and their
/// skew.
Response without_more_board(const MeasuredLine& line, double delay);

/// Leaves the bare cable, at the frequencies that the boards have too. Throws an InputError if there are
/// none.
void take_out(const Boards& boards, MeasuredLine& line);

}  // namespace twinyield
