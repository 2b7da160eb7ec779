// What the page's scripts draw, as JSON in SI units. It is thinned, so its size does not grow with the
// cables.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include "report/report.h"
#include "results/hdf5.h"
#include "twinyield/result.h"

namespace twinyield::report {

using Json = nlohmann::ordered_json;

/// Rounds to the digits that a chart can show.
Json rounded(std::span<const double> values, int digits = 5);

/// Returns each metric over frequency, with its masks and the measured cables.
Json bands_of(const Hdf5Node& file, const YieldSummary& summary, const std::vector<MeasuredCurves>& measured);
/// Returns the histograms of the margins, the impedance and the skew.
Json histograms_of(const Hdf5Node& file, const YieldSummary& summary);
/// Returns each costly limit's margin against what it depends on most.
Json causes_of(const Hdf5Node& file, const YieldSummary& summary);

Json run_data(const Hdf5Node& file, const YieldSummary& summary, const std::vector<MeasuredCurves>& measured);
Json sweep_data(const Hdf5Node& file);
Json sensitivity_data(const Hdf5Node& file);
Json allocation_data(const Hdf5Node& file);

/// Returns the template, with the charting library and the scripts in it.
std::string_view page_template();

}  // namespace twinyield::report
