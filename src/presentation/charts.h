// Describes charts to report/page/charts.js, which only draws them. Their values are in SI units.
#pragma once

#include <nlohmann/json.hpp>

#include "presentation/presentation.h"

namespace twinyield {

/// Rounds to the digits that a chart can show. NaN becomes a gap.
Json rounded(std::span<const double> values, int digits = 5);

inline constexpr size_t kMostChartPoints = 900;

/// Which value stands for several when a curve is thinned. An edge of a band keeps its extreme, so that no
/// narrow dip is lost.
enum class Keep : uint8_t { middle, least, greatest };

Json thinned(std::span<const double> curve, Keep keep, size_t most = kMostChartPoints, int digits = 5);

/// Returns an axis in the unit that suits the largest of these values. It may be given a `min`, a `max` and
/// `is_logarithmic`.
Json chart_axis(const Wording& words, std::string_view name, std::string_view unit,
                std::span<const double> values = {});
/// Returns an axis that just holds these ascending points. It is logarithmic if they are spaced so.
Json chart_axis_over(const Wording& words, std::string_view name, std::string_view unit,
                     std::span<const double> points);

/// `role` is one of the STYLES of charts.js, and `index` tells those of one role apart. A curve that is given
/// no `x` has the chart's `points`.
Json chart_curve(std::string_view label, std::string_view role, Json y, size_t index = 0);

/// Returns the curve of one side of the limit of this name.
Json limit_curve(const Wording& words, const std::string& name, std::span<const double> positions,
                 std::span<const double> values, size_t index, size_t most = kMostChartPoints);

/// Shades a chart over frequency from the first waveguide mode on.
void mark_cutoff(const Wording& words, double cutoff, Json& chart);

/// Returns a chart of `type` "curves", which has none yet. A small one takes a third of the page's width.
Json new_chart(std::string_view title, std::string_view subtitle, Json x, Json y, bool is_small = false);

}  // namespace twinyield
