#pragma once

#include "analyses/comparison/measured_cable.h"
#include "jobs/run_job.h"

namespace twinyield {

struct FitRequest {
  std::vector<std::string> files;  ///< Each is a Touchstone file of one reel.
  MeasurementOptions reading;
  std::optional<double> noise;  ///< This is the RMS error of a complex S-parameter, if the user knows it.
};

/// The noise may be an amplitude, as 3e-4, or a level, as -70 dB. An empty text gives none.
std::optional<double> read_noise(const std::string& text);

/// Finds each reel's inputs and the plant's process, with the study's distributions as the prior, and runs
/// the study with that process. If `options` names an output, that is the result of this run, with the tables
/// of the fit. A file that cannot be read or explained is reported and left out. Throws an InputError if none
/// can be read. If the model does not describe the plant, there is no new study and no run.
FindingsWithStudy fit(const Study& study, const FitRequest& request, const JobOptions& options);

}  // namespace twinyield
