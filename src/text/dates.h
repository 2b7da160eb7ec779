#pragma once

#include <span>
#include <stdexcept>
#include <string>
#include <vector>

namespace twinyield {

/// Its message continues a sentence that starts with the text at this place.
class DateError : public std::runtime_error {
 public:
  DateError(size_t at, const std::string& cause) : std::runtime_error(cause), place(at) {}
  size_t place;
};

/// Returns the days since 1970 of a column of dates, with any time of day as a fraction. The order of day,
/// month and year must follow from the column as a whole, or from `pattern`, such as "dd/mm/yyyy".
std::vector<double> read_dates(std::span<const std::string> texts, std::string_view pattern = {});

/// Returns a text such as "2026-09-12".
std::string iso_date(double days);
/// Adds the time, as in "2026-09-12 08:30:00", unless that is midnight.
std::string iso_date_and_time(double days);
/// Returns a text such as "12 September 2026".
std::string date_in_words(double days);

}  // namespace twinyield
