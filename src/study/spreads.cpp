#include "study/spreads.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "math/constants.h"
#include "text/quantity.h"

namespace twinyield {
namespace {

double anchor_of(const VariedInput& varied) {
  const Distribution& distribution = varied.distribution;
  const bool has_ends = distribution.kind() == Distribution::Kind::uniform ||
                        distribution.kind() == Distribution::Kind::triangular;
  if (has_ends && distribution.low() == varied.input->low) return distribution.low();
  return distribution.kind() == Distribution::Kind::normal ||
                 distribution.kind() == Distribution::Kind::triangular
             ? distribution.location()
             : distribution.mean();
}

double plain_number(const Node* node) {
  return node == nullptr ? 1 : parse_quantity(node->value, {Dimension::none});
}

/// Returns where an end, a cut or a mode lies once the spread is scaled.
double scaled_point(const VariedInput& varied, double value, double factor) {
  if (std::isinf(value) || value == varied.input->low || value == anchor_of(varied)) return value;
  return std::clamp(std::lerp(anchor_of(varied), value, factor), std::min(value, varied.input->low),
                    std::max(value, varied.input->high));
}

Distribution scaled_distribution(const VariedInput& varied, double factor) {
  const Distribution& old = varied.distribution;
  const auto moved = [&](double value) { return scaled_point(varied, value, factor); };
  switch (old.kind()) {
    case Distribution::Kind::normal:
      return Distribution::normal(old.location(), factor * old.scale(), moved(old.low()), moved(old.high()));
    case Distribution::Kind::uniform:
      return Distribution::uniform(moved(old.low()), moved(old.high()));
    case Distribution::Kind::triangular:
      return Distribution::triangular(moved(old.low()), moved(old.location()), moved(old.high()));
    case Distribution::Kind::lognormal:
      return Distribution::lognormal(old.mean(), factor * old.standard_deviation());
    case Distribution::Kind::rayleigh:
      return Distribution::rayleigh(factor * old.scale());
    case Distribution::Kind::measured:
      break;
  }
  std::vector<double> readings(old.readings().begin(), old.readings().end());
  for (double& reading : readings) reading = std::lerp(old.mean(), reading, factor);
  return Distribution::measured(std::move(readings));
}

}  // namespace

void scale_spread(StudyDefinition& study, const std::string& source, double factor) {
  for (VariedInput& varied : study.varied) {
    if (varied.source != source) continue;
    varied.distribution = scaled_distribution(varied, factor);
    varied.input->set(study.nominal, varied.distribution.mean());
  }
}

std::string scaled_spread(const VariedInput& varied, double factor) {
  constexpr int kDigits = 4;
  const Distribution& distribution = varied.distribution;
  Node table = varied.stated;
  const auto set = [&](const std::string& key, double value, Dimension dimension, int digits) {
    Node* node = table.find(key);
    if (node == nullptr) node = &table.children.emplace_back();
    *node = Node{dimension == Dimension::none ? Node::Kind::number : Node::Kind::text, key,
                 format_quantity(value, dimension, digits)};
  };
  const auto set_spread = [&](const std::string& key, double value) {
    set(key, value * factor, varied.input->dimension, kDigits);
  };
  const auto move = [&](const std::string& key, double value) {
    const double moved = scaled_point(varied, value, factor);
    if (table.find(key) == nullptr || moved == value) return;
    const double spreads = std::abs(moved) / (factor * distribution.standard_deviation());
    set(key, moved, varied.input->dimension,
        kDigits + static_cast<int>(std::clamp(std::log10(spreads), 0.0, 12.0)));
  };

  if (distribution.kind() == Distribution::Kind::measured) {
    set("scale", factor * plain_number(table.find("scale")), Dimension::none, kDigits);
  } else if (table.find("tolerance") != nullptr) {
    set_spread("tolerance", 3 * plain_number(table.find("cpk")) * distribution.scale());
  } else if (table.find("sigma") != nullptr) {
    set_spread("sigma", distribution.kind() == Distribution::Kind::lognormal
                            ? distribution.standard_deviation()
                            : distribution.scale());
  }
  move("min", distribution.low());
  move("mode", distribution.location());
  move("max", distribution.high());
  return varied.source + "=" + format_value(table);
}

double widest_factor(const VariedInput& varied, double tail) {
  const Distribution& distribution = varied.distribution;
  const Distribution::Kind kind = distribution.kind();
  double factor = INFINITY;
  if (varied.input->dimension == Dimension::angle)
    factor = kPi / std::sqrt(3) / distribution.standard_deviation();
  if (kind == Distribution::Kind::lognormal || kind == Distribution::Kind::rayleigh)
    return std::min(factor, varied.input->high / distribution.quantile(1 - tail));
  if (kind != Distribution::Kind::normal) tail = 0x1p-53;
  const double anchor = anchor_of(varied);
  const double below = anchor - distribution.quantile(tail);
  const double above = distribution.quantile(1 - tail) - anchor;
  const bool cut_at_least = kind == Distribution::Kind::normal && distribution.low() == varied.input->low;
  // The slack is for the rounding of what is written.
  constexpr double kSlack = 0.999;
  if (below > 0 && !cut_at_least) factor = std::min(factor, kSlack * (anchor - varied.input->low) / below);
  if (above > 0) factor = std::min(factor, kSlack * (varied.input->high - anchor) / above);
  return std::max(factor, 0.0);
}

}  // namespace twinyield
