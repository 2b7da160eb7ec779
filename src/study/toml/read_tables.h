// Reads a gauge's readings, a gauge's trace and a limit's corners from the tables that a study names.
// Each function adds its account to the study, and returns an empty list after a problem.
#pragma once

#include "study/definition.h"
#include "study/toml/attachments.h"

namespace twinyield {

/// Reads the `column` of a distribution's `file`, in SI units.
std::vector<double> read_readings(const Field& distribution, const Input& input, Attachments& attachments,
                                  StudyDefinition& study);

/// Reads the positions and values of a variation's `file`, in ascending order of position.
std::vector<TracePoint> read_trace_points(const Field& variation, Dimension dimension,
                                          Attachments& attachments, StudyDefinition& study);

/// Reads the columns whose headings have the right units, or else the only two.
std::vector<Mask::Corner> read_corner_table(const Field& limit, const Field& file, Dimension dimension,
                                            Attachments& attachments, StudyDefinition& study);

}  // namespace twinyield
