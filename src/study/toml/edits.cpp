#include "study/edits.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "math/bisection.h"
#include "study/load.h"
#include "study/toml/document.h"
#include "text/quantity.h"

namespace twinyield {
namespace {

double plain_number(const Node* node) {
  return node == nullptr ? 1 : parse_quantity(node->value, {Dimension::none});
}

/// A length gets the units of those in `model`.
Node quantity_node(const std::string& key, double value, Dimension dimension, int digits, const Node& model) {
  return {dimension == Dimension::none ? Node::Kind::number : Node::Kind::text, key,
          format_quantity(value, dimension, digits, length_units_in(model))};
}

/// A point far from zero needs more digits to give the spread as closely.
int digits_for(double point, double deviation, int digits) {
  return digits +
         (point == 0 ? 0 : static_cast<int>(std::clamp(std::log10(std::abs(point) / deviation), 0.0, 12.0)));
}

/// Returns the location and the sigma of a normal distribution that has this mean once it is cut at `low`.
/// The sigma gives way only if the mean is too near the cut for it.
std::pair<double, double> normal_cut_at(double low, double mean, double sigma) {
  const auto mean_at = [&](double location) {
    return Distribution::normal(location, sigma, low, HUGE_VAL).mean();
  };
  const double below = low - 3 * sigma;
  if (const double share = (mean - low) / (mean_at(below) - low); share < 1)
    return {low - 3 * sigma * share, sigma * share};
  return {last_where([&](double location) { return mean_at(location) >= mean; }, mean, below, 50), sigma};
}

void forget_origins(Node& node) {
  node.origin = {};
  for (Node& child : node.children) forget_origins(child);
}

}  // namespace

Edit set_samples(uint64_t samples) {
  return {"sampling.samples", {Node::Kind::number, {}, std::to_string(samples)}};
}

Edit set_stored_curves(bool stored) {
  return {"output.curves", {Node::Kind::boolean, {}, stored ? "true" : "false"}};
}

Edit set_value(const std::string& key, double value, Dimension dimension) {
  const Node mean = dimension == Dimension::none
                        ? Node{Node::Kind::number, "mean", fmt::format("{}", value)}
                        : Node{Node::Kind::text, "mean", fmt::format("{} {}", value, si_unit(dimension))};
  return {key, {.children = {{Node::Kind::text, "distribution", "fixed"}, mean}}};
}

Edit set_spread(const VariedInput& varied, const Distribution& distribution, int digits) {
  const Distribution& old = varied.distribution;
  Node table = varied.as_written;
  const auto set = [&](const std::string& key, double value, Dimension dimension, int own_digits) {
    table.set(quantity_node(key, value, dimension, own_digits, varied.as_written));
  };
  const auto move = [&](const std::string& key, double from, double to) {
    if (table.find(key) == nullptr || to == from) return;
    set(key, to, varied.input->dimension, digits_for(to, distribution.standard_deviation(), digits));
  };

  if (old.kind() == Distribution::Kind::measured) {
    set("scale",
        plain_number(table.find("scale")) * distribution.standard_deviation() / old.standard_deviation(),
        Dimension::none, digits);
  } else if (table.find("tolerance") != nullptr) {
    set("tolerance", 3 * plain_number(table.find("cpk")) * distribution.scale(), varied.input->dimension,
        digits);
  } else if (table.find("sigma") != nullptr) {
    set("sigma",
        old.kind() == Distribution::Kind::lognormal ? distribution.standard_deviation()
                                                    : distribution.scale(),
        varied.input->dimension, digits);
  }
  move("min", old.low(), distribution.low());
  move("mode", old.location(), distribution.location());
  move("max", old.high(), distribution.high());
  return {varied.source, table};
}

Edit set_mean(const std::string& key, const VariedInput& varied, double mean, double factor, int digits) {
  const Distribution& old = varied.distribution;
  const Input& input = *varied.input;
  const double deviation = factor * old.standard_deviation();
  Node table = varied.as_written;
  const auto set = [&](const std::string& name, double value) {
    table.set(quantity_node(name, value, input.dimension, digits, varied.as_written));
  };
  const auto place = [&](const std::string& name, double point) {
    table.set(
        quantity_node(name, point, input.dimension, digits_for(point, deviation, digits), varied.as_written));
  };
  const auto moved = [&](double point) { return mean + factor * (point - old.mean()); };
  if (old.kind() == Distribution::Kind::rayleigh) {
    set("sigma", old.scale() * mean / old.mean());
  } else if (old.kind() == Distribution::Kind::uniform || old.kind() == Distribution::Kind::triangular) {
    // Where an end would leave what the input can be, the mean is kept and the spread gives way.
    const double room = std::min({1.0, (mean - input.low) / (mean - moved(old.low())),
                                  (input.high - mean) / (moved(old.high()) - mean)});
    for (const auto& [name, point] :
         {std::pair("min", old.low()), {"mode", old.location()}, {"max", old.high()}}) {
      const double end = std::lerp(mean, moved(point), room);
      if (table.find(name) != nullptr)
        place(name, std::abs(end - input.low) < 1e-9 * deviation ? input.low : end);
    }
  } else {
    const bool is_normal = old.kind() == Distribution::Kind::normal;
    if (old.kind() == Distribution::Kind::measured)
      std::erase_if(table.children, [](const Node& child) { return !child.key.starts_with("between_"); });
    double location = is_normal ? moved(old.location()) : mean;
    double sigma = is_normal ? factor * old.scale() : deviation;
    // The new tail must not reach values that no cable can have.
    const bool is_cut = old.kind() != Distribution::Kind::lognormal && location - 5 * sigma < input.low &&
                        (table.find("min") == nullptr || old.low() == input.low);
    if (is_cut && sigma > 0) std::tie(location, sigma) = normal_cut_at(input.low, mean, sigma);
    place("mean", location);
    const bool has_tolerance = table.find("tolerance") != nullptr;
    if (factor != 1 || is_cut || old.kind() == Distribution::Kind::measured)
      set(has_tolerance ? "tolerance" : "sigma",
          has_tolerance ? 3 * plain_number(table.find("cpk")) * sigma : sigma);
    if (table.find("min") != nullptr && old.low() != input.low)
      place("min", std::max(moved(old.low()), input.low));
    if (table.find("max") != nullptr && old.high() != input.high)
      place("max", std::min(moved(old.high()), input.high));
    if (is_cut) place("min", input.low);
  }
  return {key, table};
}

Edit set_rounded_value(const StudyDefinition& study, const std::string& key, double value,
                       Dimension dimension, int digits) {
  return {key, quantity_node({}, value, dimension, digits, study.written->document)};
}

std::vector<Edit> set_swept_value(const SweepAxis& axis, size_t index) {
  std::vector<Edit> edits = axis.edits[index];
  // A message names the sweep's point instead.
  for (Edit& edit : edits) forget_origins(edit.value);
  return edits;
}

Study edited(const Study& study, const std::vector<Edit>& edits) {
  WrittenStudy written = *study.definition().written;
  written.document.erase("sweep");
  written.document.erase(kVariantAxis);
  return reread_study(std::move(written), edits);
}

}  // namespace twinyield
