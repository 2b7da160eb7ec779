#pragma once

#include <filesystem>
#include <string>

#include "analyses/comparison/measured_set.h"

namespace twinyield {

inline constexpr std::string_view kReportSignature = "<!DOCTYPE html>\n<!-- A twinyield report -->";

/// Returns one HTML page that needs nothing else.
std::string page_of(const Presentation& content);
/// Returns the template, with the charting library and the scripts in it.
std::string_view page_template();

/// Says whether a report has measured cables: those of its options, or else those of a run's own sheet of
/// reels.
bool shows_measured(const StoredResult& result, const MeasurementOptions& options);

/// Returns the page of a result of any kind. `measured` may be null, or else has cables with their curves, to
/// lay over the bands of a run.
std::string report_of(const StoredResult& result, const MeasuredSet* measured = nullptr);
/// Throws an InputError if the page's name is taken by anything but an earlier report.
void write_report(const StoredResult& result, const MeasuredSet* measured, const std::filesystem::path& page);
/// Writes the page for a customer likewise. The result must hold a run, in which some cable passes. Returns
/// any warnings.
std::vector<std::string> write_data_sheet(const StoredResult& result, const std::filesystem::path& page);

}  // namespace twinyield
