// The data signal that ERL, SCMR and FOM_ILD weigh a link by. They follow IEEE's public COM program for
// 802.3ck.
#pragma once

#include "math/constants.h"

namespace twinyield {

struct Signal {
  double baud_rate = 0;
  int levels = 0;
  double transition_time = 0;  ///< From 20 to 80 %.
  double error_ratio = 0;
  double deviations = 0;  ///< A Gaussian exceeds so many of its standard deviations at that ratio.
  double receiver_bandwidth = 0;
  double transmitter_bandwidth = 0;
  double fixture_time = 0;     ///< Echoes that come earlier do not count.
  double reflection_span = 0;  ///< In unit intervals after that.
  double reflection_factor = 0;

  [[nodiscard]] double unit_interval() const { return 1 / baud_rate; }
  /// Returns the signal's power density behind the transmitter and the receiver, which is 1 at 0 Hz.
  [[nodiscard]] double weight(double frequency) const;
  /// Returns the spectrum of one symbol behind the edge, the receiver and the window. It ends at the baud
  /// rate.
  [[nodiscard]] Complex pulse(double frequency) const;
  /// Returns the time from which echoes no longer count.
  [[nodiscard]] double end_of_span() const {
    return fixture_time + reflection_span / baud_rate - 3 * transition_time;
  }
};

}  // namespace twinyield
