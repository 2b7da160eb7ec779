#include "text/dates.h"

#include <fmt/chrono.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>
#include <ctime>
#include <optional>

#include "text/text.h"

namespace twinyield {
namespace {

constexpr double kSecondsOfDay = 86400;
constexpr std::string_view kWriteIso =
    "write the dates as 2026-09-12, or head the column as date (dd/mm/yyyy)";

/// Makes every mark between the parts a space, and drops a time's zone and its fraction of a second.
std::string as_parts(std::string text) {
  if (const size_t colon = text.find(':'); colon != std::string::npos) {
    const size_t end = std::min(text.find_first_not_of("0123456789:", colon), text.size());
    if (end < text.size() && text[end] != ' ') text.erase(end, text.find(' ', end) - end);
    if (colon > 3 && text[colon - 3] == 'T') text[colon - 3] = ' ';
  }
  for (const char* mark : {"-", "/", ".", ",", "\u2013", "\u5E74", "\u6708", "\u65E5"})
    replace_all(text, mark, " ");
  replace_all(text, "Sept ", "Sep ");
  if (text.find_first_not_of("0123456789") >= 8 && text.size() >= 8) text.insert(6, " ").insert(4, " ");
  return std::string(trim(text));
}

std::optional<double> read_as(const std::string& parts, std::initializer_list<const char*> formats) {
  for (const char* date : formats) {
    for (const char* time : {"", " %H:%M", " %H:%M:%S", " %I:%M %p", " %I:%M:%S %p"}) {
      std::tm read{};
      const char* end = strptime(parts.c_str(), (std::string(date) + time).c_str(), &read);
      const std::chrono::year_month_day day =
          std::chrono::year(read.tm_year + 1900) / (read.tm_mon + 1) / read.tm_mday;
      if (end == nullptr || *end != '\0' || !day.ok() || read.tm_year < 70 || read.tm_year > 200) continue;
      return static_cast<double>(timegm(&read)) / kSecondsOfDay;
    }
  }
  return std::nullopt;
}

/// The readings of one text by the day, the month or the year first.
using Readings = std::array<std::optional<double>, 3>;

std::tm calendar_of(double days) {
  return fmt::gmtime(static_cast<time_t>(std::llround(days * kSecondsOfDay)));
}

}  // namespace

std::vector<double> read_dates(std::span<const std::string> texts, std::string_view pattern) {
  const std::string first = lower_case(pattern.substr(0, 1));
  const size_t stated = first.empty() ? std::string::npos : std::string_view("dmy").find(first);
  std::array<bool, 3> fits{};
  for (size_t order = 0; order < fits.size(); ++order)
    fits[order] = stated == std::string::npos || order == stated;
  std::vector<Readings> all;
  std::vector<size_t> plain, by_order;
  for (size_t i = 0; i < texts.size(); ++i) {
    const std::string parts = as_parts(texts[i]);
    // strptime would take the digits of one number for two.
    const bool has_parts = words_of(parts, " ").size() >= 3;
    const auto clear =
        read_as(parts, {"%Y %m %d", "%d %b %Y", "%d %b %y", "%b %d %Y", "%b %d %y", "%Y %b %d"});
    const Readings own =
        clear ? Readings{clear, clear, clear}
              : Readings{read_as(parts, {"%d %m %Y", "%d %m %y"}), read_as(parts, {"%m %d %Y", "%m %d %y"}),
                         read_as(parts, {"%y %m %d"})};
    if (!has_parts || own == Readings()) throw DateError(i, "is not a date; write it as 2026-09-12");
    for (size_t order = 0; order < fits.size(); ++order) fits[order] = fits[order] && own[order];
    if (std::ranges::count(fits, true) == 0)
      throw DateError(i, "has its day and month in another order than the rest or the heading; " +
                             std::string(kWriteIso));
    (clear ? plain : by_order).push_back(i);
    all.push_back(own);
  }
  std::vector<double> days;
  for (size_t i = 0; i < all.size(); ++i) {
    const double day = all[i][std::ranges::find(fits, true) - fits.begin()].value_or(0);
    for (size_t order = 0; order < fits.size(); ++order) {
      if (const double other = all[i][order].value_or(day); fits[order] && other != day)
        throw DateError(
            i, fmt::format("could be {} or {}; {}", date_in_words(day), date_in_words(other), kWriteIso));
    }
    days.push_back(day);
  }
  // A spreadsheet of another country turns just those dates into its own that it can misread, and leaves the
  // rest.
  const auto may_be_swapped = [&](size_t i) { return calendar_of(days[i]).tm_mday <= 12; };
  if (!plain.empty() && !by_order.empty() && std::ranges::all_of(plain, may_be_swapped) &&
      std::ranges::none_of(by_order, may_be_swapped)) {
    throw DateError(
        plain.front(),
        fmt::format("stands among dates such as {}, so a spreadsheet may have swapped its day and "
                    "month; write all the dates as 2026-09-12",
                    printable(texts[by_order.front()])));
  }
  return days;
}

std::string iso_date(double days) { return fmt::format("{:%F}", calendar_of(days)); }

std::string iso_date_and_time(double days) {
  return days == std::floor(days) ? iso_date(days) : fmt::format("{:%F %T}", calendar_of(days));
}

std::string date_in_words(double days) {
  const std::tm day = calendar_of(days);
  return fmt::format("{} {:%B %Y}", day.tm_mday, day);
}

}  // namespace twinyield
