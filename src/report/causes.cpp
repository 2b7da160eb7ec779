// Conversion follows the difference between the wires and not its sign, so that a linear correlation is zero
// for the very input that matters. So differences and sums are tried too, and judged by the correlation
// ratio.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>
#include <set>

#include "analyses/yield/columns.h"
#include "presentation/charts.h"
#include "report/sections.h"

namespace twinyield::report {
namespace {

constexpr uint64_t kCablesJudged = 20'000;
constexpr size_t kCablesDrawn = 1000;

struct Candidate {
  std::string name;
  std::string family;  ///< One chart is enough for the same input of either wire, or both.
  std::string unit;
  std::vector<double> values;
};

std::vector<Candidate> candidates_in(const Wording& words, const Hdf5Node& file, uint64_t cables) {
  std::vector<Candidate> candidates;
  const Hdf5Node inputs = file.child("inputs");
  for (const std::string& key : inputs.children()) {
    const std::optional<TwinInput> twin = twin_on_wire1(key);
    const Candidate own{words.name(key), twin ? twin->key : key, inputs.child(key).text("units"),
                        inputs.child(key).read(0, cables)};
    if (twin && inputs.has_child(twin->key)) {
      const std::vector<double> first = inputs.child(twin->key).read(0, cables);
      for (const double sign : {-1, 1}) {
        Candidate& both = candidates.emplace_back(Candidate{
            words.of_both_wires(*twin) + (sign < 0 ? ", wire 1 \u2212 wire 2" : ", wire 1 + wire 2"),
            own.family, own.unit, first});
        for (size_t k = 0; k < first.size(); ++k) both.values[k] += sign * own.values.at(k);
      }
    }
    candidates.push_back(own);
  }
  return candidates;
}

/// Returns the share of the variance of `y` that lies between bins of `x`, less what chance alone would put
/// there (Kelley's epsilon squared, 1935, PNAS 21, 554). It is 0 unless it stands out from chance.
double correlation_ratio(std::span<const double> x, std::span<const double> y, std::vector<size_t> cables) {
  std::ranges::stable_sort(cables, {}, [&](size_t k) { return x[k]; });
  if (cables.size() < 20 || x[cables.front()] == x[cables.back()]) return 0;
  const size_t bins = std::clamp<size_t>(cables.size() / 100, 4, 40);
  double mean = 0;
  for (const size_t k : cables) mean += y[k] / static_cast<double>(cables.size());
  double between = 0;
  double total = 0;
  for (size_t bin = 0; bin < bins; ++bin) {
    const size_t first = cables.size() * bin / bins;
    const size_t end = cables.size() * (bin + 1) / bins;
    double sum = 0;
    for (size_t i = first; i < end; ++i) {
      sum += y[cables[i]] - mean;
      total += square(y[cables[i]] - mean);
    }
    between += square(sum) / static_cast<double>(end - first);
  }
  if (total == 0) return 0;
  // By chance, the ratio is a chi-squared of bins - 1 degrees of freedom over the number of cables.
  const auto freedom = static_cast<double>(bins - 1);
  const auto count = static_cast<double>(cables.size() - 1);
  const double share = (between / total - freedom / count) / (1 - freedom / count);
  constexpr double kLeastWorthShowing = 0.005;
  return share > std::max(5 * std::sqrt(2 * freedom) / count, kLeastWorthShowing) ? share : 0;
}

/// `y` is what the causes must explain, on the axis of `blank`. `margins` tell which cables fail, if there is
/// a limit. Each cause is also named in `causes`.
std::vector<Json> charts_of(const Wording& words, Json blank, const std::vector<double>& y,
                            std::span<const double> margins, std::span<const Candidate> candidates,
                            std::vector<std::string>& causes) {
  constexpr size_t kMaxCauses = 3;
  std::vector<size_t> cables(y.size());
  std::iota(cables.begin(), cables.end(), 0);
  std::erase_if(cables, [&](size_t k) { return std::isnan(y[k]); });
  std::vector<std::pair<double, const Candidate*>> ranked;
  for (const Candidate& candidate : candidates)
    ranked.emplace_back(correlation_ratio(candidate.values, y, cables), &candidate);
  std::ranges::stable_sort(ranked, std::greater(), &decltype(ranked)::value_type::first);
  cables.resize(std::min(cables.size(), kCablesDrawn));
  const auto drawn = [&](const std::vector<double>& values) {
    std::vector<double> chosen(cables.size());
    std::ranges::transform(cables, chosen.begin(), [&](size_t k) { return values[k]; });
    return rounded(chosen, 6);
  };
  blank.update({{"type", "scatter"}, {"cables", cables}, {"y_values", drawn(y)}, {"fails", Json::array()}});
  for (const size_t k : cables) blank["fails"].push_back(!margins.empty() && margins[k] < 0 ? 1 : 0);
  std::vector<Json> charts;
  std::set<std::string> families;
  for (const auto& [share, candidate] : ranked) {
    if (share == 0 || families.size() == kMaxCauses || !families.insert(candidate->family).second) continue;
    causes.push_back(fmt::format("{} ({:.0f} %)", causes.empty() ? strong(candidate->name) : candidate->name,
                                 100 * share));
    charts.emplace_back(blank).update(
        {{"subtitle", fmt::format("{:.0f} % of its variance is explained by this", 100 * share)},
         {"x", chart_axis(words, candidate->name, candidate->unit, candidate->values)},
         {"x_values", drawn(candidate->values)}});
  }
  return charts;
}

}  // namespace

std::string add_causes(Presentation& out, const Hdf5Node& file, const YieldSummary& run) {
  constexpr size_t kMaxLimits = 4;
  const Hdf5Node rows = first_cables_in(file);
  const uint64_t cables = std::min(rows.child("sample").shape().at(0), kCablesJudged);
  const std::vector<Candidate> candidates = candidates_in(out, rows, cables);
  std::vector<LimitSummary> limits = run.limits;
  std::ranges::stable_sort(
      limits, {}, [](const LimitSummary& limit) { return limit.assembly_yield.value_or(limit.yield.value); });
  // A limit that every cable passes needs no explaining, unless all the limits are passed.
  while (limits.size() > kMaxLimits || (limits.size() > 1 && limits.back().yield.value == 1))
    limits.pop_back();
  if (limits.empty()) limits.emplace_back();
  // The conversion of a balanced cable is round-off error, and has no cause.
  const bool is_balanced = file.has("balanced") && file.count("balanced") != 0;
  std::vector<Json> charts;
  std::string blame;
  for (const LimitSummary& limit : limits) {
    const std::optional<Ranking> ranking = ranking_by(run, limit.name);
    if (!ranking) continue;
    const std::string& metric = ranking->is_margin ? limit.metric : ranking->name;
    if (is_balanced && metric_named(metric).measures_imbalance()) continue;
    // A margin to a limit on both sides folds a scalar's two tails together, which hides its lesser causes.
    const std::vector<double> values = rows.child(ranking->column).read(0, cables);
    const bool is_scalar = ranking->is_margin && bounds_stored_scalar(file, limit);
    const std::vector<double> y = is_scalar ? rows.child("scalars/" + metric).read(0, cables) : values;
    const std::string what = is_scalar ? out.metric(metric) : ranking->is_margin ? "margin" : "worst value";
    std::vector<std::string> causes;
    std::ranges::move(
        charts_of(out,
                  new_chart(out.name(ranking->name), "", {}, chart_axis(out, what, ranking->unit, y), true),
                  y, ranking->is_margin ? std::span(values) : std::span<const double>(), candidates, causes),
        std::back_inserter(charts));
    if (&limit == limits.data() && !causes.empty())
      blame = fmt::format("{} scatters most with: {}. Each share is of its variance, for that cause alone.",
                          out.name(ranking->name), fmt::join(causes, "; "));
  }
  if (charts.empty()) return "";
  out.section("What matters most",
              "Each dot is one cable, and a red one fails. Conversion follows the difference between the "
              "wires, so that is tried "
              "beside each property. Each share is what one cause explains alone, which is little where "
              "causes act together.");
  for (const Json& chart : charts) out.chart(chart);
  return blame;
}

}  // namespace twinyield::report
