// What a measured file can answer at all, found before any limit is judged.
#pragma once

#include "network/measured_line.h"
#include "study/definition.h"

namespace twinyield {

std::string why_blank(const std::string& trace);

struct FileChecks {
  /// `predicted_delay` is that of the nominal cable without its fixtures.
  FileChecks(const StudyDefinition& study, const MeasuredLine& line, double predicted_delay);

  Network network;            ///< The line in mixed mode, without its dead points.
  std::string unfit;          ///< Why the file supports no verdict. Empty if it may.
  std::vector<double> noise;  ///< The RMS of the complex noise, at each frequency.
  double gain = 0;            ///< By how much its largest singular value exceeds 1, beyond that noise.
  double delay;               ///< The link's differential group delay.
  double length_ratio = 1;    ///< The length that this delay would suit, over the study's.
  std::vector<std::string> assumptions;
};

}  // namespace twinyield
