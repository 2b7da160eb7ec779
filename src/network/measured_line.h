// A measured line is one pair, or one coax, taken from a Touchstone file of any size.
#pragma once

#include <algorithm>
#include <cstdint>

#include "network/touchstone/touchstone.h"

namespace twinyield {

enum class OrderSource : uint8_t { given, file, found, assumed };

std::string_view name_of(OrderSource source);

struct MeasuredLine {
  PortOrder order;  ///< The file's own port numbers.
  OrderSource source;
  Response mixed;  ///< Its ports are d1, d2, c1, c2, or 1 and 2.
  /// The analyzer never drove these ports of the file, so their columns hold no measurement.
  std::vector<size_t> undriven_ports;
  std::vector<std::string> assumptions;
  std::vector<std::string> warnings;
  /// The data contradict the modes or the port order. These are among the warnings too.
  std::vector<std::string> doubts = {};
  /// For each element of `mixed`, by rows, the file's trace that it rests on and that holds no measurement.
  std::vector<std::string> blank_traces = {};

  /// The part of a sweep that was lost with the test boards.
  struct Cut {
    double from = 0, to = 0;  ///< The ends of the sweep before that.
    std::string cause = {};   ///< Empty if nothing was lost.
  };
  Cut cut = {};
  std::vector<Response> alternatives =
      {};  ///< What `mixed` could as well be, for the doubt about the boards.
  double board_doubt =
      0;  ///< The RMS of the reflection that may be left, as its boards are not just the known ones.
  Response board_path = {};  ///< The board that was taken out at end 1, if any, at the same frequencies.
  std::optional<double> length = {};  ///< The sample's, if it is known.

  /// Returns the name of a blank trace, or an empty text.
  [[nodiscard]] std::string any_blank_trace() const { return std::ranges::max(blank_traces); }
};

/// Returns what had to be assumed to read the file at all, as one sentence each.
std::vector<std::string> assumptions_of(const Touchstone& file);

struct LineRequest {
  std::optional<PortOrder> order = {};
  /// Each single-ended port is referred to this, or else to the file's own impedance of the line's first
  /// port. With it, a coax that was driven from end 1 alone is taken to be the same from end 2.
  std::optional<double> impedance = {};
  std::string_view order_option = "--ports";  ///< Messages call the user's choices by these names.
  std::string_view mode_option = "--mixed-mode";
  bool drops_dead_points = false;
};

/// Returns nothing if no order is given and the file does not show one. Throws an InputError if the order
/// splits a pair of a mixed-mode file.
std::optional<MeasuredLine> take_line(const Touchstone& file, const LineRequest& request);

}  // namespace twinyield
