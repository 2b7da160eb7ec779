// The passes that derive a definition from what a study says. `validated`, in read_study.cpp, has their
// order. Each records its problems and goes on.
#pragma once

#include <functional>
#include "study/definition.h"
#include "study/toml/attachments.h"
#include "study/toml/reader.h"

namespace twinyield {

/// A [[condition]] or a [[variant]].
struct NamedEdits {
  std::string name;
  std::vector<Edit> edits;
  Field table;
};

// What the study runs and keeps.

/// Leaves the study without frequencies after a problem. Its cable must have been read.
void read_frequencies(const Field& table, StudyDefinition& study);
/// Holds the study's plain tables against the schema, and keeps the value of each setting.
void read_settings(const Field& root, StudyDefinition& study);
OutputOptions read_output(const Field& table, const StudyDefinition& study);
/// Adds to the output those metrics of the limits that are computed only when they are named, and chooses the
/// band of each `ild`.
void complete_output(const Field& table, std::span<const Field> limit_tables, StudyDefinition& study);

// The cable, and how it scatters.

/// Reads the tables cable, wire, wire1, wire2, extrusion, shield and drain into the nominal cable and the
/// inputs that vary, and checks that the cable can exist and that the study's model can solve it.
void read_cable(const Field& root, Attachments& attachments, StudyDefinition& study);
/// Gives each named metal its temperature coefficient, and lists those that other materials lack.
void read_coefficients(const Field& root, StudyDefinition& study);
/// Reads a value or a distribution, and takes the default if the field is absent.
void read_input(const Field& field, const Input& input, Attachments& attachments, StudyDefinition& study);
/// Returns how a value of this input is written.
QuantityForm form_of(const Input& input);
/// Returns the distribution that a table describes, or nothing after a problem.
std::optional<Distribution> read_distribution(const Field& table, const Input& input,
                                              Attachments& attachments, StudyDefinition& study);
std::string name_of(Distribution::Kind kind);
/// Each variation's numbers become inputs of the study, after those of the cable, which must be read already.
void read_along(const Field& list, Attachments& attachments, StudyDefinition& study);
/// An entry with no name takes one from its input.
std::string variation_name(const Node& entry);
/// Returns the input that a key of one [[along]] stands for, such as its amplitude.
std::optional<Input> parameter_of_variation(const Node& entry, std::string_view name);
void read_correlations(const Field& list, StudyDefinition& study);
void read_assembly(const Field& table, StudyDefinition& study);
/// Reads `between_wires` and `between_pairs` of every sampled input, and sets the study's copula and its
/// assembly's sampler. Its [[correlation]] tables and its assembly must have been read.
void read_shared_draws(const Field& root, StudyDefinition& study);
/// Rounds the samples up to whole assemblies, or with no assembly refuses the metrics that need one.
void fit_to_assembly(const Field& root, std::span<const Field> limit_tables, StudyDefinition& study);

// What a study leaves out must never take the value that flatters the cable.

/// Lets an offset or an ovality point in any direction, if its size scatters and it has no angle. The
/// variations along the cable must have been read.
void draw_unstated_directions(const Field& root, Attachments& attachments, StudyDefinition& study);
/// Refuses a limit that depends on a material, a place or a phase which the study does not state.
void refuse_unstated_inputs(const Field& root, StudyDefinition& study);
/// Warns of values that a cable could have, but that are far likelier a wrong unit or a misread key.
void warn_of_unlikely_values(StudyDefinition& study);

// The limits, and what they are judged with.

/// Returns one list of the limits of every included file, and then of the study's own. A file that is reached
/// twice counts once. A cycle, or a file that cannot be read, is recorded as a problem.
Node all_limits(const Field& root, Attachments& attachments);
/// Keeps every file that would be read if `value` were the study's `include`, as it is at a point of a sweep.
/// That point reports any problem.
void keep_included_files(const Node& value, Attachments& attachments);
/// Returns each entry's own name, or else its metric's, numbered if that is taken.
std::vector<std::string> limit_names(const Node& list);
/// Returns the names of the curves and then of the scalars, as far as this type of cable has them.
std::vector<std::string> metric_names(CableType type);
/// Reads one of `choices`, or the name of an S-parameter, for which it returns that of its loss.
std::optional<std::string> read_metric_name(const Field& field, CableType type,
                                            const std::vector<std::string>& choices);
/// Rejects a name that could not name a group of a result, or that an `earlier` entry of its list has.
void check_name(const Field& name, const std::string& text, std::span<const std::string> earlier);
/// Reads each [[limit]] up to its masks, and returns the table of each. The study's frequencies and output
/// must have been read. If `condition` is not empty, those that do not hold in it are left out.
std::vector<Field> read_limits(const Field& list, std::span<const NamedEdits> conditions,
                               const std::string& condition, Attachments& attachments,
                               StudyDefinition& study);
/// Reads the `min` and `max` of one [[limit]] with its band, and gives `limit` its masks, in the metric's own
/// sign. The limit must have its metric, and the study its frequencies. After a problem there are no masks.
void read_masks(const Field& table, Attachments& attachments, StudyDefinition& study, Limit& limit);
/// Returns the side of a [[limit]] that a mask was read from, which is absent if it mirrors the other.
Field side_of(const Field& table, const Limit& limit, const Mask& mask);
/// Takes the rise time from [output] or from the limits, which must agree. It stays 0 if no metric needs it.
void read_rise_time(const Field& output, std::span<const Field> limit_tables, StudyDefinition& study);
/// Reads [signal], and requires what the study's metrics need of it. The output must be complete.
void read_signal(const Field& table, const Field& output, StudyDefinition& study);
/// Sets the times of the study's TDR, if it has one. Its fixtures must have been read.
void choose_times(const Field& output, StudyDefinition& study);
bool has_fixtures(const Field& root);
/// Reads the fixture of each end. The study's frequencies, ports and limits must have been read.
void read_fixtures(const Field& root, Attachments& attachments, StudyDefinition& study);
/// Keeps the boards' files with the study. The sheet of reels grows from day to day, and so is only named.
void read_measurement(const Field& table, Attachments& attachments, StudyDefinition& study);

/// Sets the frequencies and the times that the study evaluates, and gives each limit its bounds at those.
/// They include the limits' band edges and corners, as a limit is usually tightest just there, and the grid
/// may step over them or end before them. `tables` has the [[limit]] that each limit was read from.
void lay_limits_on_grids(std::span<const Field> tables, StudyDefinition& study);

// Changes to the study.

/// Reads a list of at `most` conditions or variants, and keeps the files that they name.
std::vector<NamedEdits> read_named_edits(const Field& list, size_t most, Attachments& attachments);
/// Whether a key takes these values shows only when each point is read as a study.
std::vector<SweepAxis> read_sweep(const Field& list, std::span<const NamedEdits> variants);
/// Returns the names of the conditions that a limit lists, as the conditions spell them.
std::vector<std::string> read_conditions_of_limit(const Field& field, std::span<const NamedEdits> conditions);
/// Reads the study again in each condition. It must be whole and sound as it is written.
void derive_conditions(std::span<const NamedEdits> tables, StudyDefinition& study);

// What the tables of analyses need, which name inputs.

/// Returns the first input that the key `written` gives a distribution. Rejects `field` if there is none.
const VariedInput* find_source(const Field& field, const std::string& written, const StudyDefinition& study);

/// Visits a table by input, whose keys may be quoted ("wire.offset_x") or dotted (wire.offset_x).
void for_each_input(const Field& field, const std::function<void(const Field&, const std::string&)>& visit,
                    const std::string& key = "");

/// Returns what `read` makes of an analysis's own table, which was found sound when the study was loaded.
template <class Read>
auto read_own_table(const StudyDefinition& study, std::string_view name, Read read) {
  Problems none;
  return read(Field(&study.written->document, "", {}, none, study.written->schema)[name], study);
}

}  // namespace twinyield
