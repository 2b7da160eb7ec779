#pragma once

#include <string>
#include <vector>

namespace twinyield {

/// Where a true value may lie.
struct ValueRange {
  double low;
  double high;
};

/// What one cause of error leaves open at each point of a curve. A limit passes only if all of `likely` does,
/// and fails only if all of `possible` does. That is the wider, as the worst of many points decides a
/// failure.
struct Uncertainty {
  std::string cause;  ///< Completes "is not judged, as".
  std::vector<ValueRange> likely = {};
  std::vector<ValueRange> possible = {};
  /// A range is not counted if it is narrower than this share of the limit, as on any tester.
  double negligible = 0;

  void add(double value, double likely_error, double possible_error) {
    likely.push_back({value - likely_error, value + likely_error});
    possible.push_back({value - possible_error, value + possible_error});
  }
};

/// A metric of a measured cable, at ascending frequencies or times. A scalar has one point.
struct MeasuredCurve {
  std::vector<double> positions = {};
  std::vector<double> values = {};
  std::vector<Uncertainty> uncertainties = {};
  std::string lacking = {};  ///< Why the file gives no values. Completes "is not judged, as".
  double end_of_link = 0;    ///< In a TDR, the edge from the far end comes just after this time.

  /// Returns one point between the others.
  [[nodiscard]] MeasuredCurve at(double position) const;

  static MeasuredCurve none(std::string cause) { return {.lacking = std::move(cause)}; }
};

}  // namespace twinyield
