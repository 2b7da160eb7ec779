// The sections that a report adds to what an analysis presents of itself. Charts are thinned, so that the
// page does not grow with the cables.
#pragma once

#include "analyses/comparison/measured_set.h"
#include "analyses/yield/yield_layout.h"
#include "results/findings.h"

namespace twinyield::report {

/// Returns a text such as "Cable length to 2 m". A value that is a table or a list is left out.
std::string change_in_words(const Wording& words, const std::string& key, const std::string& value);
/// A customer is not told the names of files.
enum class Reader : uint8_t { maker, customer };
/// Adds each limit as it is judged and, if there is a `run`, how the cables did on it.
void add_limits(Presentation& out, const StudyDefinition& study, const YieldLayout& layout,
                const YieldSummary* run, Reader reader);
/// Adds those under a heading, with the conditions.
void add_specification(Presentation& out, const StudyDefinition& study, const YieldLayout& layout,
                       const YieldSummary* run);
void add_cross_section(Presentation& out, const StudyDefinition& study);
void add_limits_of_the_model(Presentation& out, const StudyDefinition& study);
/// Completes the page that stands alone: the specification, the cable, its tolerances, and what the model
/// leaves out.
void add_first_page(Presentation& out, const Study& loaded, const Summary& summary);

/// Adds the cross-sections of the study's [[variant]] designs to one scale, if it has any.
void add_variants(Presentation& out, const Study& study);

enum class Curves : uint8_t { all, with_limits };
/// Adds the bands and the histograms of a run, in each of its conditions. `study` and `measured` may be null.
void add_charts(Presentation& out, const Hdf5Node& file, const YieldSummary& run,
                const StudyDefinition* study, const MeasuredSet* measured, Curves which);
/// Adds the histograms of the margins, the impedance and the skew.
void add_histograms(Presentation& out, const Hdf5Node& file, const YieldSummary& run);
/// Adds each costly limit's margin against what it depends on most. Returns a sentence that names the causes
/// for the costliest, or an empty text if none stands out.
std::string add_causes(Presentation& out, const Hdf5Node& file, const YieldSummary& run);

}  // namespace twinyield::report
