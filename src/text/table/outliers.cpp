#include "text/table/outliers.h"

#include <algorithm>
#include <cmath>

#include "text/number.h"

namespace twinyield {
namespace {

/// Gauges and loggers mark a failed reading with all nines, or with the end of a 16-bit or a float's range.
bool looks_like_error_code(const Reading& reading, size_t least_nines) {
  const TypedNumber number = read_number(reading.typed, Comma::decimal);
  const double size = std::abs(number.value());
  std::string digits = number.digits;
  std::erase_if(digits, [](char c) { return c == '-' || c == '.'; });
  digits.erase(0, digits.find_first_not_of('0'));
  digits.erase(digits.find_last_not_of('0') + 1);
  const bool all_nines = digits.size() >= least_nines && digits.find_first_not_of('9') == std::string::npos;
  return (all_nines && size > 9) || size == 32767 || size == 32768 || size == 65535 || size >= 1e30;
}

/// Returns the size of the finest digit that any reading was written with, in SI units.
double resolution_of(std::span<const Reading> readings) {
  double finest = HUGE_VAL;
  for (const Reading& reading : readings) {
    const TypedNumber number = read_number(reading.typed, Comma::decimal);
    if (number.value() == 0) continue;
    finest = std::min(finest, std::abs(reading.value / number.value()) * number.last_digit());
  }
  return std::isfinite(finest) ? finest : 0;
}

struct Interval {
  double low;
  double high;

  [[nodiscard]] double width() const { return high - low; }
  [[nodiscard]] double distance_to(double value) const { return std::max({low - value, value - high, 0.0}); }
};

struct Bulk {
  Interval ordinary;  ///< Readings outside this are suspect.
  Interval possible;  ///< Readings outside this are gross errors, unless there are many.
};

/// Grows an interval from the central half of the values, always by the nearest one, until a gap stops it.
Bulk find_bulk(const std::vector<double>& sorted, double resolution) {
  const size_t count = sorted.size();
  // Few readings may lie close together by chance, so their gap must be wider.
  const double gross_gap = count < 5 ? HUGE_VAL : count < 10 ? 50 : 10;
  const double suspect_gap = count < 10 ? gross_gap : 1 + 20 / static_cast<double>(count);
  size_t first = count / 4;
  size_t last = count - 1 - count / 4;
  Bulk bulk{{sorted.front(), sorted.back()}, {sorted.front(), sorted.back()}};
  for (bool suspected = false; first > 0 || last + 1 < count;) {
    const Interval grown{sorted[first], sorted[last]};
    const double below = first > 0 ? grown.low - sorted[first - 1] : HUGE_VAL;
    const double above = last + 1 < count ? sorted[last + 1] - grown.high : HUGE_VAL;
    const double gap = std::min(below, above);
    // Equal readings have no spread, so their own size sets the scale. Zeros give no scale at all.
    const double scale = grown.width() > 0 ? grown.width() : std::abs(grown.low) / 20;
    if (scale > 0 && gap > 3 * resolution) {
      const bool is_gross = gap > gross_gap * scale;
      if (!suspected && (is_gross || (gap > suspect_gap * scale && 5 * (last - first + 1) >= 4 * count))) {
        bulk.ordinary = grown;
        suspected = true;
      }
      if (is_gross) return {bulk.ordinary, grown};
    }
    below <= above ? --first : ++last;
  }
  return bulk;
}

}  // namespace

std::vector<Outlier> find_outliers(std::span<const Reading> readings) {
  std::vector<Outlier> outliers(readings.size(), Outlier::no);
  std::vector<bool> is_marked;
  std::vector<double> sorted;
  for (const Reading& reading : readings) {
    is_marked.push_back(!reading.is_possible || looks_like_error_code(reading, 2));
    if (!is_marked.back()) sorted.push_back(reading.value);
  }
  if (sorted.empty()) return outliers;
  std::ranges::sort(sorted);
  const double resolution = resolution_of(readings);
  const Bulk bulk = find_bulk(sorted, resolution);

  // Many distant readings are a second population, unless they all repeat one value, as an error code does.
  std::erase_if(sorted, [&](double value) { return bulk.possible.distance_to(value) == 0; });
  const bool are_few = sorted.size() <= std::max<size_t>(6, readings.size() / 50);
  const bool are_one_code = !sorted.empty() && sorted.front() == sorted.back() && bulk.possible.width() > 0 &&
                            2 * bulk.possible.distance_to(sorted.front()) > std::abs(bulk.possible.low);
  const bool are_errors = (are_few || are_one_code) && 3 * sorted.size() <= readings.size();
  for (size_t i = 0; i < readings.size(); ++i) {
    const double distance = bulk.possible.distance_to(readings[i].value);
    if (is_marked[i]) {
      // An offset may really be 9.9 um.
      const bool is_sure = !readings[i].is_possible || looks_like_error_code(readings[i], 3);
      if (distance > std::max(bulk.possible.width(), 3 * resolution))
        outliers[i] = is_sure ? Outlier::error_code : Outlier::gross;
    } else if (distance > 0 && are_errors) {
      outliers[i] = Outlier::gross;
    } else if (bulk.ordinary.distance_to(readings[i].value) > 0) {
      outliers[i] = Outlier::suspect;
    }
  }
  return outliers;
}

}  // namespace twinyield
