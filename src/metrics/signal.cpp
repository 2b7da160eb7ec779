#include "metrics/signal.h"

#include <cmath>

namespace twinyield {
namespace {

double sinc(double x) { return x == 0 ? 1 : std::sin(kPi * x) / (kPi * x); }

}  // namespace

double Signal::weight(double frequency) const {
  return square(sinc(frequency / baud_rate)) / (1 + std::pow(frequency / transmitter_bandwidth, 4)) /
         (1 + std::pow(frequency / receiver_bandwidth, 8));
}

Complex Signal::pulse(double frequency) const {
  if (frequency >= baud_rate) return 0;
  const double edge = std::exp(-2 * square(kPi * frequency * transition_time / 1.6832));
  const Complex s(0, frequency / receiver_bandwidth);
  const Complex butterworth = 1.0 / (1.0 + s * (2.613126 + s * (3.414214 + s * (2.613126 + s))));
  const double window =
      frequency <= receiver_bandwidth
          ? 1
          : square(std::cos(kPi / 2 * (frequency - receiver_bandwidth) / (baud_rate - receiver_bandwidth)));
  // COM sums 32 samples of the impulse response, so its symbol comes half a sample early. That can decide
  // between two phases of equal power, whose ERL differ by 0.02 dB.
  const double middle = 15.5 / 32 / baud_rate;
  return edge * window * sinc(frequency / baud_rate) / baud_rate * butterworth *
         std::polar(1.0, -kTwoPi * frequency * middle);
}

}  // namespace twinyield
