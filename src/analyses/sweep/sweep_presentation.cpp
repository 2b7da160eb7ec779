#include <fmt/format.h>
#include <fmt/ranges.h>

#include "analyses/sweep/sweep_summary.h"
#include "presentation/charts.h"
#include "text/text.h"

namespace twinyield {
namespace {

/// The yield of what ships, with the two ends of its interval.
std::array<std::span<const double>, 3> shipped_yields(const SweepSummary& sweep) {
  if (sweep.assembly_yield.empty()) return {sweep.yield, sweep.yield_low, sweep.yield_high};
  return {sweep.assembly_yield, sweep.assembly_yield_low, sweep.assembly_yield_high};
}

/// A label that is long, such as a whole table, would leave a chart no room. So a page numbers such an axis,
/// and gives its key.
std::vector<SweptKey> axes_as_shown(Presentation& out, std::vector<SweptKey> axes) {
  constexpr size_t kLongest = 24;
  for (SweptKey& axis : axes) {
    const bool is_numbered =
        out.is_page() && std::ranges::max(axis.labels, {}, &std::string::size).size() > kLongest;
    TextRows key{{"", out.name(axis.key)}};
    for (std::string& label : axis.labels) {
      if (is_numbered) key.push_back({fmt::format("no. {}", key.size()), label});
      label = is_numbered ? key.back()[0] : axis.has_words() ? label : out.typeset(label);
    }
    out.table(key, 2);
  }
  return axes;
}

void present_range(Presentation& out, const SweepSummary& sweep, std::span<const SweptKey> axes) {
  const std::span<const double> yields = shipped_yields(sweep)[0];
  const std::string points = counted(yields.size(), "point");
  if (sweep.is_plain()) {
    return out.headline(
        sweep.limits.empty() ? points : fmt::format("{} of {} pass", std::ranges::count(yields, 1), points),
        "The study has no distribution, so each point is one cable.");
  }
  const auto describe = [&](std::span<const double>::iterator point) {
    std::string text;
    for (size_t i = 0; i < axes.size(); ++i)
      text += fmt::format("{}{} = {}", i == 0 ? "" : ", ", out.name(axes[i].key),
                          axes[i].labels[place_on_grid(axes, point - yields.begin())[i]]);
    return strong(text);
  };
  const auto most = [](std::span<const double> counts) {
    return static_cast<uint64_t>(std::ranges::max(counts));
  };
  out.headline(fmt::format("{} {} to {}", sweep.assembly_yield.empty() ? "Yield" : "Assembly yield",
                           percent(std::ranges::min(yields)), percent(std::ranges::max(yields))),
               fmt::format("over {} of up to {} each{}", points, counted(most(sweep.samples), "cable"),
                           sweep.limits.empty() ? ", with no limit" : ""));
  out.say(fmt::format("Best at {}; worst at {}.", describe(std::ranges::max_element(yields)),
                      describe(std::ranges::min_element(yields))));
  for (const auto& [count, what] :
       {std::pair(most(sweep.invalid), "cannot exist, and count as failed"),
        {most(sweep.unsolved),
         "could not be solved, and count as passing only in the interval's upper end"}}) {
    if (count > 0)
      out.say(bad_if(true, fmt::format("Up to {} of a point's cables {}.", grouped(count), what)));
  }
}

/// One quantity over the grid: a column of the terminal's tables, or a chart of a page.
struct GridView {
  std::string heading;          ///< In a terminal.
  std::string title, subtitle;  ///< On a page.
  std::span<const double> values;
  const Metric* metric = nullptr;  ///< Null for a yield.
  std::span<const double> low = {}, high = {};
};

std::vector<GridView> views_of_limits(const Wording& words, const SweepSummary& sweep) {
  std::vector<GridView> views;
  if (sweep.limits.empty() && std::ranges::min(sweep.yield) == 1) return views;
  const auto [yields, low, high] = shipped_yields(sweep);
  const bool has_assembly = !sweep.assembly_yield.empty();
  if (!sweep.is_plain())
    views.push_back({has_assembly ? "assembly yield" : "yield",
                     has_assembly ? "Whole assemblies" : "All limits", "yield", yields, nullptr, low, high});
  if (!sweep.is_plain() && has_assembly)
    views.push_back({"pair yield", "Single pairs", "yield", sweep.yield});
  for (const SweepSummary::Condition& condition : sweep.conditions)
    views.push_back({"in " + condition.name, condition.name,
                     has_assembly ? "assembly yield in this condition alone" : "this condition alone",
                     has_assembly ? condition.assembly_yield : condition.yield});
  for (const SweepSummary::Limit& limit : sweep.limits) {
    const std::string title = words.limit(limit.name, limit.metric);
    views.push_back(sweep.is_plain() ? GridView{limit.name + " margin", title, "margin", limit.worst_margin,
                                                &metric_named(limit.metric)}
                                     : GridView{limit.name, title, "this limit alone", limit.yield});
  }
  return views;
}

/// Of metrics that are equal, only the first is shown. A terminal has room only for those that a limit names,
/// if any.
std::vector<GridView> views_of_metrics(const Wording& words, const SweepSummary& sweep) {
  std::vector<GridView> views;
  for (const SweepSummary::Metric& metric : sweep.metrics) {
    const bool is_twin = std::ranges::any_of(
        views, [&](const GridView& view) { return std::ranges::equal(view.values, metric.mean); });
    const bool is_limited = std::ranges::count(sweep.limits, metric.name, &SweepSummary::Limit::metric) > 0;
    if (words.is_page() || sweep.limits.empty() ? is_twin : !is_limited) continue;
    const std::string kind =
        fmt::format("{}{}", sweep.is_plain() ? "" : "mean ", metric.is_curve ? "worst " : "");
    views.push_back({kind + metric.name, words.metric(metric.name), kind + "value", metric.mean,
                     &metric_named(metric.name)});
  }
  return views;
}

void tabulate(Presentation& out, const SweepSummary& sweep, std::span<const GridView> views,
              bool has_verdicts) {
  TextRows rows(sweep.yield.size() + 1);
  const auto add = [&](const std::string& heading, const auto& cell) {
    rows[0].push_back(heading);
    for (size_t point = 0; point < sweep.yield.size(); ++point) rows[point + 1].push_back(cell(point));
  };
  for (size_t i = 0; i < sweep.axes.size(); ++i)
    add(sweep.axes[i].key,
        [&](size_t point) { return sweep.axes[i].labels[place_on_grid(sweep.axes, point)[i]]; });
  if (has_verdicts && sweep.is_plain())
    add("verdict", [&](size_t point) { return sweep.yield[point] == 1 ? "passes" : "FAILS"; });
  for (const GridView& view : views) {
    add(view.heading, [&](size_t point) {
      return view.metric != nullptr ? out.value(*view.metric, view.values[point])
                                    : percent(view.values[point]);
    });
    if (!view.low.empty())
      add("95 % interval",
          [&](size_t point) { return percent(view.low[point]) + " to " + percent(view.high[point]); });
  }
  for (const auto& counts : {std::pair("impossible", &sweep.invalid), {"unsolved", &sweep.unsolved}}) {
    if (has_verdicts && std::ranges::max(*counts.second) > 0)
      add(counts.first,
          [&](size_t point) { return grouped(static_cast<uint64_t>((*counts.second)[point])); });
  }
  if (rows[0].size() > sweep.axes.size()) out.table(rows, sweep.axes.size());
}

/// Sets the designs side by side, with a column for each.
void present_variants(Presentation& out, const SweepSummary& sweep) {
  TextRows rows;
  const auto add = [&](const std::string& heading, const auto& cell) {
    rows.push_back({heading});
    for (size_t point = 0; point < sweep.yield.size(); ++point) rows.back().push_back(cell(point));
  };
  add("design", [&](size_t point) { return sweep.axes[0].labels[point]; });
  add("width", [&](size_t point) { return out.quantity(sweep.width[point], "m"); });
  add("height", [&](size_t point) { return out.quantity(sweep.height[point], "m"); });
  add("cut-off", [&](size_t point) { return out.quantity(sweep.cutoff.at(point), "Hz", 3); });
  if (sweep.is_plain() && !sweep.limits.empty())
    add("verdict", [&](size_t point) { return sweep.yield[point] == 1 ? "passes" : bad_if(true, "FAILS"); });
  for (const GridView& view : views_of_limits(out, sweep)) {
    if (view.metric != nullptr) continue;
    add(out.is_page() ? view.title + " " + faint(view.subtitle) : view.heading,
        [&](size_t point) { return percent(view.values[point]); });
    if (!view.low.empty())
      add("95 % interval",
          [&](size_t point) { return percent(view.low[point]) + " to " + percent(view.high[point]); });
  }
  for (const SweepSummary::Limit& limit : sweep.limits) {
    add(out.limit(limit.name, limit.metric) + " " + faint("nominal margin"), [&](size_t point) {
      return bad_if(limit.nominal_margin[point] < 0,
                    out.value(metric_named(limit.metric), limit.nominal_margin[point]));
    });
  }
  out.table(rows, 1);
}

Json charts_of(const Wording& words, const std::string& heading, std::span<const GridView> views,
               bool are_small) {
  Json charts = Json::array();
  for (const GridView& view : views) {
    std::vector<double> values(view.values.begin(), view.values.end());
    const auto is_balanced = [&](double value) {
      return view.metric != nullptr && view.metric->is_balanced_at(value);
    };
    const bool has_gaps = std::ranges::any_of(values, is_balanced);
    if (std::ranges::all_of(values, is_balanced)) continue;
    std::ranges::replace_if(values, is_balanced, NAN);
    Json& chart = charts.emplace_back(
        new_chart(view.title, view.subtitle + (has_gaps ? ", with no point where balanced" : ""), {},
                  view.metric != nullptr ? chart_axis(words, "value", view.metric->unit(), values)
                                         : chart_axis(words, "yield", "share"),
                  are_small));
    if (view.metric == nullptr && std::ranges::max(values) > 0.99) chart["y"]["max"] = 1;
    chart["curves"].push_back(chart_curve(view.subtitle, "swept", rounded(values, 8)));
    if (view.low.empty()) continue;
    chart["curves"].push_back(chart_curve("at most", "band_top", rounded(view.high, 8)));
    chart["curves"].emplace_back(chart_curve("95 % interval", "band", rounded(view.low, 8)))["hover"] =
        "at least";
  }
  return {{"heading", heading}, {"charts", charts}};
}

/// The first axis runs across each chart, the second gives its curves, and any more are chosen from menus.
Json grid_chart(const Wording& words, const SweepSummary& sweep, std::span<const SweptKey> axes) {
  Json grid{{"type", "grid"}};
  for (const SweptKey& axis : axes) {
    std::vector<double> ascending = axis.values;
    std::ranges::sort(ascending);
    Json x = chart_axis_over(words, words.name(axis.key), axis.unit, ascending);
    for (const char* end : {"min", "max"}) x.erase(end);
    if (axis.has_words()) x.update({{"labels", axis.labels}, {"is_logarithmic", false}});
    grid["axes"].push_back(
        {{"name", words.name(axis.key)}, {"values", axis.values}, {"labels", axis.labels}, {"x", x}});
  }
  grid["groups"] = {
      charts_of(words, sweep.is_plain() ? "Margins" : "Yield", views_of_limits(words, sweep), false),
      charts_of(words, "Electrical properties", views_of_metrics(words, sweep), true)};
  if (sweep.limits.empty() || sweep.is_plain() || axes.size() < 2) return grid;
  const auto [yields, low, high] = shipped_yields(sweep);
  // The shade follows the logarithm of the failures, as 99 % and 99.9 % are far apart.
  const auto nines = [](double share) { return std::min(-std::log10(1 - share), 5.0); };
  const double least = nines(std::ranges::min(yields));
  const double range = nines(std::ranges::max(yields)) - least;
  grid["map"] = {
      {"heading", fmt::format("{} over the grid", sweep.assembly_yield.empty() ? "Yield" : "Assembly yield")},
      {"note", "Darker is better. Hover for a point's 95 % interval."}};
  for (size_t point = 0; point < yields.size(); ++point) {
    grid["map"]["cells"].push_back(
        {percent(yields[point]), percent(low[point]) + " to " + percent(high[point]),
         range > 0 ? std::lround(100 * (nines(yields[point]) - least) / range) : 50});
  }
  return grid;
}

void present_cutoffs(Presentation& out, const SweepSummary& sweep) {
  std::vector<std::string> names;
  for (const SweepSummary::Limit& limit : sweep.limits) {
    if (const auto points = std::ranges::count(limit.above_cutoff, 1); points > 0)
      names.push_back(fmt::format("{} at {} of {} points", out.limit(limit.name, limit.metric), points,
                                  sweep.yield.size()));
  }
  if (!names.empty())
    out.say(fmt::format("{} {}. There the yield leaves out any notch that the first waveguide mode causes.",
                        strong("Beyond the cut-off:"), fmt::join(names, "; ")));
}

}  // namespace

void SweepSummary::present(Presentation& out) const {
  out.at(Place::findings);
  out.add(BlockKind::note, "The first page shows the study as it was written. The charts below vary it.");
  const std::vector<SweptKey> shown = axes_as_shown(out, axes);
  out.at(Place::verdict);
  present_range(out, *this, shown);
  present_cutoffs(out, *this);
  out.at(Place::findings);
  const bool is_review = has_variants() && axes.size() == 1;
  if (is_review) present_variants(out, *this);
  if (out.is_page()) {
    out.chart(grid_chart(out, *this, shown));
  } else {
    if (!is_review)
      tabulate(out, *this, views_of_limits(out, *this), !limits.empty() || std::ranges::min(yield) < 1);
    tabulate(out, *this, views_of_metrics(out, *this), false);
  }
  out.at(Place::appendix);
  if (const double error = std::ranges::max(surrogate_error); error > 0)
    out.say(fmt::format("{} its largest error is {:.3f} dB", strong("Surrogate:"), error));
}

}  // namespace twinyield
