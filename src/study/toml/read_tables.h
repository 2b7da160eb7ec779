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

struct CornerTable {
  std::vector<Mask::Corner> corners;
  bool has_unit = false;  ///< The heading of the values gives their unit.
  /// If that unit is one such as dB/100 m, this is its length in metres.
  std::optional<double> per_length = {};
};

/// Reads the columns whose headings have units of `along` and of `dimension`, or else the only two.
CornerTable read_corner_table(const Field& limit, const Field& file, Dimension along, Dimension dimension,
                              Attachments& attachments, StudyDefinition& study);

}  // namespace twinyield
