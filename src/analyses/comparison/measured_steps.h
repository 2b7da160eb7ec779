// The TDR and the TDT of a measured cable, from the file's own frequencies.
//
// Nothing can come before the step. So whatever a trace shows there is a sample of its error: of the missing
// low frequencies, the noise and the ringing alike.
#pragma once

#include "analyses/comparison/file_checks.h"
#include "analyses/comparison/measured_curve.h"

namespace twinyield {

/// `curve` is one of a link without symmetry. The trace is sampled more finely than the study's.
MeasuredCurve measure_tdr(const StudyDefinition& study, const FileChecks& file, Curve curve);
MeasuredCurve measure_tdt(const StudyDefinition& study, const FileChecks& file, Scalar scalar);

/// Says what both take for granted.
std::string step_assumption(const Network& network);

}  // namespace twinyield
