// The page's scripts draw this JSON, which is in SI units. It is thinned, so its size does not grow with the
// cables.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "analyses/comparison/measured_cable.h"
#include "results/findings.h"

namespace twinyield::report {

using Json = nlohmann::ordered_json;

/// Rounds to the digits that a chart can show.
Json rounded(std::span<const double> values, int digits = 5);

/// Returns each metric over frequency, or each over time, with its masks and the measured cables.
Json bands_of(const Hdf5Node& file, const YieldSummary& summary, std::span<const MeasuredCable> measured,
              bool over_time);
/// Returns the histograms of the margins, the impedance and the skew.
Json histograms_of(const Hdf5Node& file, const YieldSummary& summary);
/// Returns each costly limit's margin against what it depends on most.
Json causes_of(const Hdf5Node& file, const YieldSummary& summary);

/// Returns what the first page says of the study: its limits, its cross-section and its tolerances.
Json design_data(const Study& loaded);
/// Returns all that the report of a run draws from the bulk of its result.
Json run_data(const Hdf5Node& file, const YieldSummary& summary, std::span<const MeasuredCable> measured);
/// Returns the total indices over frequency, for the factors that share no input.
Json sensitivity_curves(const SensitivitySummary& summary);
/// Returns the measured and fitted curves of a few reels: those that are not explained, and then the worst
/// fitted.
Json fit_curves(const FitTable& table);
/// Drops from a sweep's JSON what the page does not draw, as a sweep may have 100,000 points.
void thin_sweep(Json& sweep);

/// Returns the template, with the charting library and the scripts in it.
std::string_view page_template();
/// Fills the template. `verdict` is for a reader whose browser runs no scripts.
std::string page_of(const Json& data, const std::string& title, const std::string& verdict);

}  // namespace twinyield::report
