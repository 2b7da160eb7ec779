#include "study/toml/passes.h"

#include <fmt/format.h>

#include <cmath>
#include <limits>

#include "study/toml/read_tables.h"
#include "text/text.h"

namespace twinyield {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

/// Foaming is itself a percentage, so "45 % ± 3 %" is 42 to 48 %.
bool is_share(const Input& input) { return input.name() == "foaming"; }

const Key::Words& kind_names() { return distribution_schema().find("distribution")->choices; }

/// Reads the parameters of one table. A parameter that is wrong reads as 0, and `ok` then says so.
class Parameters {
 public:
  Parameters(const Field& table, const Input& input, std::string_view kind)
      : table_(table), input_(input), problems_before_(table.problems().count()) {
    table.check_table(kind);
  }

  [[nodiscard]] bool ok() const { return table_.problems().count() == problems_before_; }

  [[nodiscard]] double value(std::string_view key) const {
    return table_[key]
        .required("a value for " + std::string(input_.meaning))
        .quantity(form_of(input_), wide())
        .value_or(0);
  }
  [[nodiscard]] double value_or(std::string_view key, double otherwise) const {
    return table_[key] ? value(key) : otherwise;
  }

  [[nodiscard]] double mean() const {
    const bool centred_by_default = input_.low < 0 && !table_["mean"];
    return centred_by_default ? 0 : value("mean");
  }

  [[nodiscard]] double spread(std::string_view key, std::string_view hint, double mean) const {
    const Field field = table_[key];
    std::string written = field.required(hint).text().value_or("0");
    remove_plus_minus(written);
    if (!field || !field.node().is_scalar()) return 0;
    Node plain = field.node();
    plain.value = written;
    const Field unsigned_field(&plain, field.path(), field.origin(), field.problems());
    if (written.ends_with('%') && !is_share(input_) && input_.dimension != Dimension::temperature) {
      if (mean == 0 && ok()) field.reject("is a share of the mean, which is zero here; give it with a unit");
      return unsigned_field.quantity({Dimension::none}, {0, 100}).value_or(0) * std::abs(mean);
    }
    return unsigned_field.quantity({difference_of(input_.dimension)}, {0, wide().high}).value_or(0);
  }

  /// Reads the standard deviation from `sigma`, or as a drawing states it.
  [[nodiscard]] double sigma(double mean) const {
    if (!table_["tolerance"] && !table_["cpk"])
      return spread("sigma", "the standard deviation, or tolerance and cpk", mean);
    const double tolerance = spread("tolerance", "the tolerance that cpk refers to", mean);
    const auto cpk =
        table_["cpk"]
            .required(
                R"(the process capability that the tolerance is held at, as cpk = 1.33 or "0.72 ± 0.01 mm, Cpk 1.33")")
            .quantity();
    return tolerance / (3 * cpk.value_or(1));
  }

  void require(bool holds, std::string_view key, const std::string& rule) const {
    if (ok() && !holds) table_[key].reject(rule);
  }

 private:
  /// A parameter may lie outside the input's own range, but not so far that its arithmetic overflows.
  [[nodiscard]] Bounds wide() const { return {-100 * input_.high, 100 * input_.high}; }

  const Field& table_;
  const Input& input_;
  size_t problems_before_;
};

std::optional<Distribution> read_normal(const Field& table, const Input& input) {
  const Parameters given(table, input, "normal");
  const double mean = given.mean();
  const double sigma = given.sigma(mean);
  const double low = given.value_or("min", -kInfinity);
  const double high = given.value_or("max", kInfinity);
  given.require(low < high, "max", "must exceed min");
  given.require(low <= mean + 8 * sigma, "min",
                "is more than 8 sigma above the mean, which leaves nothing to draw");
  given.require(high >= mean - 8 * sigma, "max",
                "is more than 8 sigma below the mean, which leaves nothing to draw");
  given.require(high - low > 1e-6 * sigma, "max",
                "is within a millionth of sigma of min; use a uniform distribution");
  return given.ok() ? std::optional(Distribution::normal(mean, sigma, low, high)) : std::nullopt;
}

std::optional<Distribution> read_uniform(const Field& table, const Input& input) {
  const Parameters given(table, input, "uniform");
  const double low = given.value("min");
  const double high = given.value("max");
  given.require(low <= high, "max", "must not be less than min");
  return given.ok() ? std::optional(Distribution::uniform(low, high)) : std::nullopt;
}

std::optional<Distribution> read_triangular(const Field& table, const Input& input) {
  const Parameters given(table, input, "triangular");
  const double low = given.value("min");
  const double mode = given.value("mode");
  const double high = given.value("max");
  given.require(low <= high, "max", "must not be less than min");
  given.require(low <= mode && mode <= high, "mode", "must lie from min to max");
  return given.ok() ? std::optional(Distribution::triangular(low, mode, high)) : std::nullopt;
}

std::optional<Distribution> read_lognormal(const Field& table, const Input& input) {
  const Parameters given(table, input, "lognormal");
  const double mean = given.value("mean");
  given.require(mean > 0, "mean", "must be positive for a lognormal distribution");
  const double sigma = given.spread("sigma", "the standard deviation", mean);
  given.require(sigma <= 1e3 * mean, "sigma", "must be at most 1000 times the mean");
  return given.ok() ? std::optional(Distribution::lognormal(mean, sigma)) : std::nullopt;
}

std::optional<Distribution> read_rayleigh(const Field& table, const Input& input) {
  const Parameters given(table, input, "rayleigh");
  const double sigma = given.spread("sigma", "the standard deviation along each axis", 0);
  return given.ok() ? std::optional(Distribution::rayleigh(sigma)) : std::nullopt;
}

std::optional<Distribution> read_measured(const Field& table, const Input& input, Attachments& attachments,
                                          StudyDefinition& study) {
  table.check_table("measured");
  std::vector<double> readings = read_readings(table, input, attachments, study);
  if (readings.empty()) return std::nullopt;
  const double own_mean = Distribution::measured(readings).mean();
  const double shift =
      table["mean"].quantity(form_of(input), {input.low, input.high}).value_or(own_mean) - own_mean;
  for (double& reading : readings) reading += shift;

  const bool is_population = table["population"].flag().value_or(false);
  const Distribution found = is_population ? Distribution::measured(std::move(readings))
                                           : Distribution::gauged(std::move(readings), input.low, input.high);
  if (!is_population && !found.is_gauged()) {
    study.doubt(
        table.origin(),
        fmt::format("{} has no two readings that differ, so they do not show its spread; give a mean and a "
                    "sigma, or population = true if it has none",
                    table.path()));
  }
  const std::optional<double> scale = table["scale"].quantity();
  return scale ? found.with_readings_scaled(*scale) : found;
}

/// "0.05 % ± 0.01 %" could be 0.04 to 0.06 %, or a hundredth of a percent of the mean.
void check_percentages(const Field& table, const Input& input, StudyDefinition& study) {
  const auto is_percentage = [](const Field& field) {
    return field && trim(field.node().value).ends_with('%');
  };
  if (is_share(input) || !is_percentage(table["mean"])) return;
  for (const Field& spread : {table["sigma"], table["tolerance"]}) {
    if (!is_percentage(spread)) continue;
    study.refuse(
        spread.origin(),
        fmt::format(
            "{} and its mean are both in %, so it may be in points or a share of the mean; write one of "
            "them as a plain number",
            spread.path()));
  }
}

}  // namespace

QuantityForm form_of(const Input& input) { return {input.dimension, input.has(kTakesWireGauge)}; }

std::string name_of(Distribution::Kind kind) { return kind_names()[static_cast<size_t>(kind)]; }

std::optional<Distribution> read_distribution(const Field& table, const Input& input,
                                              Attachments& attachments, StudyDefinition& study) {
  const Field named = table["distribution"];
  if (!named && !table["file"] && !table["mean"] && !table["sigma"] && !table["tolerance"]) {
    named.reject("is missing; give " + one_of(kind_names()));
    return std::nullopt;
  }
  const std::optional<size_t> place = named.choice();
  if (named && !place) return std::nullopt;
  check_percentages(table, input, study);
  switch (place           ? static_cast<Distribution::Kind>(*place)
          : table["file"] ? Distribution::Kind::measured
                          : Distribution::Kind::normal) {
    case Distribution::Kind::normal:
      return read_normal(table, input);
    case Distribution::Kind::uniform:
      return read_uniform(table, input);
    case Distribution::Kind::triangular:
      return read_triangular(table, input);
    case Distribution::Kind::lognormal:
      return read_lognormal(table, input);
    case Distribution::Kind::rayleigh:
      return read_rayleigh(table, input);
    case Distribution::Kind::measured:
      return read_measured(table, input, attachments, study);
  }
  // A fixed one became a plain value before this, or was refused.
  return std::nullopt;
}

}  // namespace twinyield
