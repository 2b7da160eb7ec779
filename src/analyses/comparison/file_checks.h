// What a measured file can answer at all, found before any limit is judged.
#pragma once

#include "network/measured_line.h"
#include "study/definition.h"

namespace twinyield {

/// A dielectric's usual scatter moves the delay by less than this share.
inline constexpr double kLengthSlack = 0.02;

/// Says whether a frequency lies in a hole of a sweep: a step over a tenth of the study's band, and over five
/// of its frequencies.
bool is_in_hole(double frequency, std::span<const double> sweep, const StudyDefinition& study);

std::string why_blank(const std::string& trace);

struct FileChecks {
  /// `predicted_delay` is that of the nominal cable without its fixtures.
  FileChecks(const StudyDefinition& study, const MeasuredLine& line, double predicted_delay);

  const Network& network;     ///< The line, which must outlive this.
  std::string unfit;          ///< Why the file supports no verdict. Empty if it may.
  std::vector<double> noise;  ///< The RMS of the complex noise, at each frequency.
  double gain = 0;            ///< By how much its largest singular value exceeds 1, beyond that noise.
  double delay;               ///< The link's differential group delay.
  double length_ratio = 1;    ///< The length that this delay would suit, over the study's.
};

}  // namespace twinyield
